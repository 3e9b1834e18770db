//! Cheapest insertion of one task.

mod combinations;
mod ejection;
mod known_costs;
mod one_stop;
mod reloads;
mod second_look;
mod with_stations;

use smallvec::SmallVec;

use self::combinations::Combinations;
use self::ejection::Ejection;
use self::known_costs::KnownCosts;
use self::second_look::SecondLook;
use super::candidates::{self, NearbyRoutes};
use super::charges::Charges;
use super::stations::{Stations, price_of};
use crate::colony::focused::context::Context;
use crate::colony::focused::parameters::PARAMETERS;
use crate::colony::focused::working::{RouteId, WorkingPlan};
use crate::colony::focused::workspace::Workspace;
use crate::problem::{Job, StopId, TaskId};
use crate::stack::{Evaluation, FilterSet, Insertion, NO_PRICES, Piece, Prices, Query, Slot, Span};

/// The routes that a task may go on. In all but the first, more tasks are to follow, so a validator's refusal is
/// priced as an incomplete route and does not rule the place out.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Nearby,
    /// The same routes, for the first task of a tie.
    NearbyUnfinished,
    Route(RouteId),
    /// The empty route of a spare vehicle, of a kind that is drawn at random.
    NewRoute,
}

/// The groups of routes in which a place is sought, in turn. Each lowers the bound, which may rule out the next.
#[derive(Clone, Copy)]
enum Group {
    Touched,
    Nearby,
    Empty,
    All,
}

const GROUPS: [Group; 4] = [Group::Touched, Group::Nearby, Group::Empty, Group::All];

/// New stops for one route, in their order. Each has the entry of the present path that it is to follow.
type NewStops = SmallVec<[(u32, StopId); 4]>;

struct Placement {
    slot: Slot,
    stops: NewStops,
    /// What the validators say of the result, if they have been asked.
    judged: Option<Evaluation>,
}

/// How far a search for a job of several stops relies on what the filters say of each stop alone.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    /// It relies on all of them, and tries only a few combinations.
    First,
    /// It does not ask these filters, and tries every combination.
    Second(FilterSet),
    /// The stops are those of several jobs that may fit only together, so it asks no filter.
    Joint,
}

impl Look {
    fn doubted(self) -> FilterSet {
        match self {
            Self::First => FilterSet::NONE,
            Self::Second(doubted) => doubted,
            Self::Joint => FilterSet::ALL,
        }
    }

    /// How many combinations to try, where a first look tries so many.
    fn tries(self, at_first: usize) -> usize {
        if self == Self::First { at_first } else { PARAMETERS.thorough.max_combinations }
    }
}

/// The state of the search for one task's place.
struct Cheapest {
    placement: Option<Placement>,
    /// Only a placement that adds less than this is of use.
    bound: f64,
    allows_unfinished: bool,
    /// Whether the best place is to be overlooked.
    blinks: bool,
    /// What the plugins usually charge for the task wherever it goes.
    usual_charge: f64,
    look: Look,
}

impl Cheapest {
    /// For a search that takes any allowed place.
    fn anywhere(look: Look) -> Self {
        Self { placement: None, bound: f64::INFINITY, allows_unfinished: false, blinks: false, usual_charge: 0.0, look }
    }

    fn improve(&mut self, placement: Placement, cost: f64) {
        self.placement = Some(placement);
        self.bound = cost;
    }
}

pub struct Inserter {
    prices: Prices,
    blink_rate: f64,
    /// Stops are independent and there is no rule of the whole plan, so most insertions can take a short cut.
    is_plain: bool,
    nearby: NearbyRoutes,
    known_costs: Option<KnownCosts>,
    /// The places that are being tried. The stack's filters narrow them.
    spans: Vec<Span>,
    /// A copy of `spans` from before they were narrowed.
    all_spans: Vec<Span>,
    combinations: Combinations,
    second_look: SecondLook,
    /// A buffer for those that are worth trying.
    ejections: Vec<Ejection>,
    charges: Charges,
    stations: Stations,
    /// What the last insertion was to cost the plan's publishers, beyond what its own route costs more.
    pub cost_in_plan: f64,
}

impl Inserter {
    pub fn new(context: &Context) -> Self {
        let tuned = &PARAMETERS.recreate;
        let once_a_problem = 1.0 / context.stack.problem().stops.len() as f64;
        Self {
            prices: if context.has_stations {
                Prices { incomplete: PARAMETERS.stations.first_price }
            } else {
                NO_PRICES
            },
            blink_rate: once_a_problem.clamp(tuned.blink_rate, tuned.max_blink_rate),
            is_plain: context.has_independent_stops && !context.stack.has_plan_rules(),
            nearby: NearbyRoutes::new(context),
            known_costs: KnownCosts::if_useful(context),
            spans: Vec::new(),
            all_spans: Vec::new(),
            combinations: Combinations::default(),
            second_look: SecondLook::new(context),
            ejections: Vec::new(),
            charges: Charges::new(context.tasks.all().len()),
            stations: Stations::new(context),
            cost_in_plan: 0.0,
        }
    }

    /// The chance of an unusual choice. It is higher in a tiny problem, as the blink rate is, because the best plan may
    /// take several such choices at once.
    #[inline]
    pub fn boldly(&self, chance: f64) -> f64 {
        chance.max(PARAMETERS.recreate.unusual_per_blink * self.blink_rate)
    }

    /// Returns the prices that held before.
    pub fn set_prices(&mut self, prices: Prices) -> Prices {
        std::mem::replace(&mut self.prices, prices)
    }

    #[inline]
    pub fn charges(&self) -> &Charges {
        &self.charges
    }

    /// See [`Stations::mend_touched`].
    pub fn mend_stations(&mut self, workspace: &mut Workspace) -> bool {
        self.stations.mend_touched(workspace, self.prices)
    }

    /// See [`Stations::relocate_touched`].
    pub fn relocate_stations(&mut self, workspace: &mut Workspace) {
        self.stations.relocate_touched(workspace, self.prices);
    }

    pub fn forget_routes(&mut self) {
        self.nearby.forget();
    }

    /// Inserts the task where it adds least, if that is less than `max_cost`, and returns its route.
    #[inline]
    pub fn insert(&mut self, workspace: &mut Workspace, task: TaskId, max_cost: f64, scope: Scope) -> Option<RouteId> {
        let blinks = workspace.rng.chance(self.blink_rate);
        if self.is_plain && scope == Scope::Nearby && !blinks {
            return self.insert_plain(workspace, task, max_cost);
        }
        let allows_unfinished = scope != Scope::Nearby;
        let cheapest = Cheapest {
            placement: None,
            bound: max_cost,
            allows_unfinished,
            blinks,
            usual_charge: self.charges.usual(task),
            look: Look::First,
        };
        self.insert_any(workspace, task, scope, cheapest)
    }

    /// Inserts the stops of several jobs in this order on one route near the task, which is one of them. Returns
    /// whether they fit, and the work that it took.
    pub fn insert_jointly(&mut self, workspace: &mut Workspace, task: TaskId, stops: &Job) -> (bool, i64) {
        let work_before = self.combinations.work;
        let mut cheapest = Cheapest::anywhere(Look::Joint);
        self.search_scope(workspace, task, stops, Scope::Nearby, &mut cheapest);
        let route = cheapest.placement.map(|placement| place(&mut workspace.plan, placement));
        (route.is_some(), self.combinations.work - work_before)
    }

    /// Nearly every insertion is of this kind, so it is worth a function without the other cases.
    #[inline]
    fn insert_plain(&mut self, workspace: &mut Workspace, task: TaskId, max_cost: f64) -> Option<RouteId> {
        let stop = workspace.context.tasks.first_stop(task);
        let mut query = Query { stop, prices: self.prices, bound: max_cost, skipped: &[], allows_unfinished: false };
        let mut best = None;
        for group in GROUPS {
            if self.gather(workspace, group, task, [stop; 2], query.bound)
                && let Some(found) = workspace.plan.store.cheapest(&query, &mut self.spans)
            {
                best = Some(found);
                query.bound = found.cost;
            }
        }
        let Insertion { slot, place, judged, .. } = best?;
        let route = workspace.plan.touch(slot);
        let charged_before = workspace.plan.stored(route).charge();
        workspace.plan.insert(route, place, stop, judged);
        self.charges.record(task, workspace.plan.stored(route).charge() - charged_before, workspace.mean_leg);
        Some(route)
    }

    #[inline(never)]
    fn insert_any(
        &mut self,
        workspace: &mut Workspace,
        task: TaskId,
        scope: Scope,
        mut cheapest: Cheapest,
    ) -> Option<RouteId> {
        let Workspace { context, rng, .. } = workspace;
        let alternatives = context.tasks.jobs(task);
        let is_forced = alternatives.len() > 1 && rng.chance(self.boldly(PARAMETERS.recreate.force_alternative));
        let forced = is_forced.then(|| rng.below(alternatives.len()));
        for (index, job) in alternatives.enumerate() {
            if forced.is_none_or(|forced| forced == index) {
                let work_before = self.combinations.work;
                self.search_scope(workspace, task, job, scope, &mut cheapest);
                if job.stops.len() > 1 {
                    self.second_look.earn(self.combinations.work - work_before);
                    self.look_again(workspace, task, job, scope, &mut cheapest);
                }
            }
        }
        let placement = cheapest.placement?;
        let charged_before = workspace.plan.store[placement.slot].charge();
        let price_before = price_of(&workspace.plan.store[placement.slot], self.prices);
        let route = place(&mut workspace.plan, placement);
        self.cost_in_plan = cheapest.bound - (price_of(workspace.plan.stored(route), self.prices) - price_before);
        self.charges.record(task, workspace.plan.stored(route).charge() - charged_before, workspace.mean_leg);
        Some(route)
    }

    #[inline]
    fn search_scope(&mut self, workspace: &mut Workspace, task: TaskId, job: &Job, scope: Scope, best: &mut Cheapest) {
        match scope {
            Scope::Nearby | Scope::NearbyUnfinished => {
                for group in GROUPS {
                    if self.gather(workspace, group, task, job.ends(), best.bound) {
                        self.search_group(workspace, group, task, job, best);
                    }
                }
            }
            Scope::Route(route) => {
                self.spans.clear();
                self.spans.push(workspace.plan.open_places(route));
                self.search_spans(workspace, job, best);
            }
            Scope::NewRoute => {
                let kinds = workspace.context.stack.fleet.kinds.len();
                let first = workspace.rng.below(kinds);
                for kind in (first..kinds).chain(0..first) {
                    if best.placement.is_some() {
                        break;
                    }
                    self.spans.clear();
                    candidates::add_empty(workspace, kind, job.ends(), f64::INFINITY, &mut self.spans);
                    if !self.spans.is_empty() {
                        self.search_spans(workspace, job, best);
                    }
                }
            }
        }
    }

    /// Searches the gathered spans, less those that are known to be too dear.
    #[inline]
    fn search_group(&mut self, workspace: &mut Workspace, group: Group, task: TaskId, job: &Job, best: &mut Cheapest) {
        let is_usual = best.look == Look::First && !best.blinks && !best.allows_unfinished;
        let is_only_job = job.stops.len() > 1 && workspace.context.tasks.jobs(task).len() == 1;
        // A span may be only a part of a long route, and the ant may have touched that route.
        let is_short = |span: &Span| workspace.plan.store.span(span.slot).to <= PARAMETERS.candidates.long_route;
        let applies =
            is_usual && is_only_job && matches!(group, Group::Nearby | Group::All) && self.spans.iter().all(is_short);
        let Some(mut known_costs) = self.known_costs.take_if(|_| applies) else {
            return self.search_spans(workspace, job, best);
        };
        known_costs.drop_dear(&workspace.plan, task, best.bound, &mut self.spans);
        if !self.spans.is_empty() {
            self.search_spans(workspace, job, best);
            known_costs.record(&self.spans, best.bound);
        }
        self.known_costs = Some(known_costs);
    }

    /// Fills `spans` with the group's places for a job with these ends. Returns false if none could beat the bound.
    #[inline(always)]
    fn gather(&mut self, workspace: &mut Workspace, group: Group, task: TaskId, ends: [StopId; 2], bound: f64) -> bool {
        let context = workspace.context;
        match group {
            Group::Touched => candidates::gather_touched(workspace, ends[0], &mut self.spans),
            Group::Nearby => {
                let for_detour = (bound - self.charges.usual(task)).max(0.0);
                self.nearby.gather(
                    workspace,
                    ends[0],
                    if self.charges.exist() { for_detour } else { bound },
                    &mut self.spans,
                );
            }
            Group::Empty if bound > context.own_route_cost[task.index()].into() && workspace.may_open_route() => {
                self.spans.clear();
                for kind in 0..context.stack.fleet.kinds.len() {
                    candidates::add_empty(workspace, kind, ends, bound, &mut self.spans);
                }
            }
            Group::All
                if bound == f64::INFINITY
                    && workspace.plan.route_count() <= PARAMETERS.candidates.all_routes
                    && looks_everywhere(workspace) =>
            {
                candidates::gather_all(&workspace.plan, &mut self.spans);
            }
            Group::Empty | Group::All => return false,
        }
        !self.spans.is_empty()
    }

    /// Jointly inserted stops may have reloads among them, which not every vehicle may make.
    fn keep_routes_that_may_reload(&mut self, Workspace { context, plan, .. }: &Workspace, job: &Job) {
        for depot in job.stops.iter().filter(|&&stop| context.is_depot(stop)) {
            let reloads = |span: &Span| &context.stack.problem().vehicle(plan.store[span.slot].data.vehicle).reloads;
            self.spans.retain(|span| reloads(span).contains(depot));
        }
    }

    #[inline]
    fn search_spans(&mut self, workspace: &mut Workspace, job: &Job, cheapest: &mut Cheapest) {
        if cheapest.look == Look::Joint {
            self.keep_routes_that_may_reload(workspace, job);
        }
        self.all_spans.clone_from(&self.spans);
        match job.stops[..] {
            [stop] => self.search_one_stop(workspace, stop, cheapest),
            _ => self.search_combinations(workspace, job, cheapest),
        }
        if workspace.context.has_stations && job.stops.len() == 1 {
            self.spans.clone_from(&self.all_spans);
            self.search_combinations(workspace, job, cheapest);
        }
        if workspace.context.has_reloads {
            for index in 0..self.all_spans.len() {
                self.search_with_reload(workspace, job, self.all_spans[index], cheapest);
            }
        }
    }
}

/// While the goal is to serve all, most tasks that fit nowhere near fit nowhere at all, and few ants look further.
fn looks_everywhere(Workspace { goal, rng, .. }: &mut Workspace) -> bool {
    !goal.is_to_serve() || rng.chance(PARAMETERS.candidates.all_routes_when_serving)
}

/// Carries the placement out, and returns its route.
fn place(plan: &mut WorkingPlan, Placement { slot, stops, judged }: Placement) -> RouteId {
    let route = plan.touch(slot);
    // The last stop goes in first, so that the others' places still hold. Validators see only the finished route.
    for (index, &(place, stop)) in stops.iter().enumerate().rev() {
        let judged = if index == 0 { judged } else { Some(Evaluation::default()) };
        plan.insert(route, place as usize, stop, judged);
    }
    route
}

/// The route in this slot with the new stops in their places.
fn pieces_with(plan: &WorkingPlan, slot: Slot, stops: &[(u32, StopId)]) -> SmallVec<[Piece; 9]> {
    let mut pieces = SmallVec::new();
    let mut from = 1;
    for &(place, stop) in stops {
        pieces.extend([Piece::Forward(slot, from..place as usize + 1), Piece::Stop(stop)]);
        from = place as usize + 1;
    }
    pieces.push(Piece::Forward(slot, from..plan.store[slot].data.path.len() - 1));
    pieces
}
