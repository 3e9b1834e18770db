//! The roles that a plugin has added, each with its table.

use std::any::Any;

use myrmex_abi::{Extension, FilterTable, Table};

use super::arena::colony_table;
use super::cost_bound::cost_bound_table;
use super::filter::filter_table;
use super::hosted::Hosted;
use super::link::Link;
use super::plan_publisher::plan_publisher_table;
use super::relaxed::{RelaxedForm, relaxed_table};
use super::tables::{self, Advice, Named};
use super::time::{self, Holds};
use crate::engine::{Engine, Lenient, OrderFree, RelaxedEngine, Stretches};
use crate::{
    Colony, CostBound, Factor, Hints, Lag, LegTime, PlanPublisher, PlanValidator, Publisher, RelaxedSummary, Resource,
    StopId, StopTime, Validator,
};

pub(crate) struct Added {
    pub name: &'static str,
    pub extension: Extension,
    _owner: std::rc::Rc<dyn Any>,
}

pub(crate) struct Roles<'a> {
    link: &'a Link,
    pub added: Vec<Added>,
}

impl<'a> Roles<'a> {
    pub fn new(link: &'a Link) -> Self {
        Self { link, added: Vec::new() }
    }

    pub fn validator<V: Validator>(&mut self, rule: V) {
        self.add(const { &tables::validator_table::<V>() }, rule);
    }

    /// Both tables lead to the one rule, and a host that knows no bounds still finds the validator.
    pub fn bounded_validator<B: CostBound>(&mut self, rule: B) {
        self.validator(rule);
        self.add_to_last(const { &cost_bound_table::<B>() });
    }

    pub fn filter<E: Engine>(&mut self, engine: E, flags: u32) {
        const BOTH: u32 = FilterTable::ORDER_FREE | FilterTable::ADVISORY;
        let table = match flags {
            0 => const { &filter_table::<E>(0) },
            FilterTable::ORDER_FREE => const { &filter_table::<E>(FilterTable::ORDER_FREE) },
            FilterTable::ADVISORY => const { &filter_table::<E>(FilterTable::ADVISORY) },
            FilterTable::BOUNDING => const { &filter_table::<E>(FilterTable::BOUNDING) },
            _ => const { &filter_table::<E>(BOTH) },
        };
        self.add(table, engine);
    }

    /// The relaxed form of the filter that was added last.
    pub fn relaxed<R: RelaxedSummary>(&mut self, rule: R) {
        if rule.order_free() {
            self.relaxed_engine(OrderFree(Lenient(rule)));
        } else {
            self.relaxed_engine(Stretches(Lenient(rule)));
        }
    }

    pub fn plan_validator<P: PlanValidator>(&mut self, rule: P) {
        self.add(const { &tables::plan_validator_table::<P>() }, rule);
    }

    pub fn factor<F: Factor>(&mut self, factor: F) {
        self.add(const { &tables::factor_table::<F>() }, factor);
    }

    pub fn publisher<P: Publisher>(&mut self, publisher: P) {
        self.add(const { &tables::publisher_table::<P>() }, Named::new(publisher));
    }

    pub fn plan_publisher<P: PlanPublisher>(&mut self, publisher: P) {
        self.publisher(publisher);
        self.add_to_last(const { &plan_publisher_table::<P>() });
    }

    pub fn leg_time<L: LegTime>(&mut self, rule: L) {
        self.add(const { &time::leg_time_table::<L>() }, rule);
    }

    pub fn stop_time<S: StopTime>(&mut self, rule: S) {
        self.add(const { &time::stop_time_table::<S>() }, rule);
    }

    pub fn holds(&mut self, lags: Vec<Lag>, resources: Vec<Resource>) {
        if !lags.is_empty() || !resources.is_empty() {
            self.add(&time::HOLDS_TABLE, Holds::new(lags, resources));
        }
    }

    pub fn stations(&mut self, stations: Vec<StopId>) {
        self.add(&time::STATIONS_TABLE, stations);
    }

    pub fn fleet_bound(&mut self, least_vehicles: u32) {
        self.add(&tables::FLEET_BOUND_TABLE, least_vehicles);
    }

    pub fn colony<C: Colony>(&mut self, colony: C) {
        self.add(const { &colony_table::<C>() }, colony);
    }

    pub fn hints<H: Hints>(&mut self, hints: H) {
        self.add(const { &tables::hints_table::<H>() }, Advice::new(hints));
    }

    fn relaxed_engine<E: RelaxedEngine>(&mut self, engine: E) {
        let strict = self.added[self.added.len() - 1].extension.this;
        self.add(const { &relaxed_table::<E>() }, RelaxedForm { engine, strict });
    }

    /// Offers the role that was added last by a second table.
    fn add_to_last<T: Table>(&mut self, table: &'static T) {
        let Added { extension, _owner: owner, .. } = &self.added[self.added.len() - 1];
        let extension = Extension::new(table, extension.this);
        self.added.push(Added { name: T::NAME, extension, _owner: owner.clone() });
    }

    /// The table's functions must take `this` for a `Hosted<R>`.
    pub(super) fn add<T: Table, R: 'static>(&mut self, table: &'static T, role: R) {
        // Unlike a box, an `Rc` may move while pointers to its contents are in use.
        let owner = std::rc::Rc::new(Hosted { role, link: self.link });
        let this = std::rc::Rc::as_ptr(&owner).cast_mut().cast();
        self.added.push(Added { name: T::NAME, extension: Extension::new(table, this), _owner: owner });
    }
}
