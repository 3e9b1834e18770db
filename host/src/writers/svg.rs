//! A picture of the routes.

use std::io::{self, Write};

use super::Solved;
use super::frame::Frame;
use super::simplify::simplified;
use super::view::{View, colour, route_name, tidy};
use crate::problem::StopId;

/// In pixels: the longer side of what is drawn, the least of the picture's width, and the margin.
const SIDE: f64 = 920.0;
const LEAST_WIDTH: f64 = 400.0;
const MARGIN: f64 = 40.0;
/// How far into the margin a distant stop is drawn, in pixels. It stays clear of the caption.
const OVERHANG: f64 = 10.0;
/// How far a drawn road may stray from the real one, in pixels.
const ROAD_TOLERANCE: f64 = 0.3;

struct Picture<'a> {
    solved: Solved<'a>,
    view: View<'a>,
    frame: Frame,
    /// Pixels for each unit of the frame.
    scale: f64,
    /// That of a stop's mark, in pixels.
    radius: f64,
}

pub(super) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    let frame = Frame::of(solved).unwrap_or(Frame { low: [0.0; 2], high: [0.0; 2] });
    let scale = SIDE / frame.longer_side().max(1e-100);
    let marks = solved.problem.stops.chunk_by(|a, b| a.number == b.number).count();
    let radius = (80.0 / (marks as f64).sqrt()).clamp(0.6, 5.0);
    let picture = Picture { solved, view: View::of(solved), frame, scale, radius };
    picture.write_head(out)?;
    (0..solved.report.routes.len()).try_for_each(|index| picture.write_route(index, out))?;
    picture.write_left_out(out)?;
    picture.write_depots(out)?;
    picture.write_stations(out)?;
    writeln!(out, "</svg>")
}

impl Picture<'_> {
    fn write_head(&self, out: &mut dyn Write) -> io::Result<()> {
        let solved @ Solved { problem, report, .. } = self.solved;
        let [width, height] = self.frame.sides().map(|side| (side * self.scale + 2.0 * MARGIN).ceil());
        let width = width.max(LEAST_WIDTH);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif">"#
        )?;
        writeln!(out, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
        let caption = format!("{}: cost {:.2}, routes {}", as_text(&problem.name), report.cost, report.routes.len());
        writeln!(out, r#"<text x="12" y="22" font-size="14">{caption}</text>"#)?;
        if let Some(note) = solved.shapes.note() {
            writeln!(out, r#"<text x="12" y="{}" font-size="10">{note}</text>"#, height - 8.0)?;
        }
        Ok(())
    }

    fn write_route(&self, index: usize, out: &mut dyn Write) -> io::Result<()> {
        let Self { solved: solved @ Solved { problem, report, .. }, radius, .. } = *self;
        let route = &report.routes[index];
        let (mut between, mut depot_legs) = (String::new(), String::new());
        for (position, leg) in route.visits.windows(2).enumerate() {
            let Some(([x, y], [to_x, to_y])) = self.at(leg[0].stop).zip(self.at(leg[1].stop)) else { continue };
            let is_faint = report.routes.len() > 1 && leg.iter().any(|visit| problem.is_depot(visit.stop));
            let road = simplified(&self.view.projected_road(index, position), ROAD_TOLERANCE / self.scale);
            let road: String =
                road.into_iter().map(|it| format!("L{:.1} {:.1}", self.pixel(it, 0), self.pixel(it, 1))).collect();
            let path = if is_faint { &mut depot_legs } else { &mut between };
            *path += &format!("M{x:.1} {y:.1}{road}L{to_x:.1} {to_y:.1}");
        }
        let (colour, line) = (colour(index), radius * 0.45);
        writeln!(out, r#"<g fill="{colour}"><title>{}</title>"#, as_text(&route_name(problem, route)))?;
        let bends = solved.shapes.of_route(index).map_or("", |_| r#" fill="none" stroke-linejoin="round""#);
        for (path, opacity) in [(depot_legs, 0.3), (between, 1.0)].into_iter().filter(|(path, _)| !path.is_empty()) {
            writeln!(
                out,
                r#"<path d="{path}" stroke="{colour}" stroke-width="{line:.1}" opacity="{opacity}"{bends}/>"#
            )?;
        }
        for visit in route.visits.iter().filter(|visit| !problem.is_waypoint(visit.stop)) {
            let Some([x, y]) = self.at(visit.stop) else { continue };
            writeln!(
                out,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"><title>{}</title></circle>"#,
                self.with_amount(visit.stop, visit.amount)
            )?;
        }
        writeln!(out, "</g>")
    }

    fn write_left_out(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { solved: Solved { report, .. }, radius, .. } = *self;
        for (left_out, [x, y]) in report.left_out.iter().filter_map(|it| Some((it, self.at(it.stop)?))) {
            let (remark, dashes) = if self.is_beyond(left_out.stop) {
                (" (it lies beyond the picture)", r#" stroke-dasharray="2""#)
            } else {
                ("", "")
            };
            let title = format!(
                "<title>{}: {}{remark}</title>",
                self.with_amount(left_out.stop, left_out.amount),
                as_text(&left_out.reason)
            );
            let style = format!(r##"fill="#fff" stroke="#c62f35"{dashes}"##);
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {style}>{title}</circle>"#)?;
        }
        Ok(())
    }

    fn write_depots(&self, out: &mut dyn Write) -> io::Result<()> {
        let depots = self.view.stops().filter(|&stop| self.solved.problem.is_depot(stop) && !self.is_beyond(stop));
        for (depot, [x, y]) in depots.filter_map(|it| Some((it, self.at(it)?))) {
            let (x, y) = (x - 7.0, y - 7.0);
            writeln!(
                out,
                r#"<rect x="{x:.1}" y="{y:.1}" width="14" height="14" rx="3"><title>{}</title></rect>"#,
                self.title(depot)
            )?;
        }
        Ok(())
    }

    /// A station is a diamond, and a hollow one if no route visits it.
    fn write_stations(&self, out: &mut dyn Write) -> io::Result<()> {
        let idle: Vec<_> = self.solved.idle_stations().collect();
        let stations = self.view.stops().filter(|&stop| self.solved.problem.is_station(stop) && !self.is_beyond(stop));
        for (station, [x, y]) in stations.filter_map(|it| Some((it, self.at(it)?))) {
            let fill = if idle.binary_search(&station).is_ok() { "#fff" } else { "#f5c518" };
            let shape =
                format!(r##"class="station" d="M{x:.1} {y:.1}m0 -7l7 7l-7 7l-7 -7z" fill="{fill}" stroke="#000""##);
            writeln!(out, "<path {shape}><title>{}</title></path>", self.title(station))?;
        }
        Ok(())
    }

    fn is_beyond(&self, stop: StopId) -> bool {
        self.view.projected(stop).is_some_and(|point| !self.frame.contains(point))
    }

    /// What lies beyond the frame is drawn in the margin, on the side where it is.
    fn pixel(&self, point: [f64; 2], axis: usize) -> f64 {
        let offset = (point[axis] - self.frame.low[axis]) * self.scale;
        MARGIN + offset.clamp(-OVERHANG, self.frame.sides()[axis] * self.scale + OVERHANG)
    }

    fn at(&self, stop: StopId) -> Option<[f64; 2]> {
        self.view.projected(stop).map(|point| [self.pixel(point, 0), self.pixel(point, 1)])
    }

    fn title(&self, stop: StopId) -> String {
        as_text(format!("{} {}", self.solved.problem.stop(stop).id, self.view.name(stop)).trim_end())
    }

    fn with_amount(&self, stop: StopId, amount: Option<f64>) -> String {
        amount.map_or_else(|| self.title(stop), |amount| format!("{} ({})", self.title(stop), tidy(amount)))
    }
}

/// Text as XML, which has no way to write control characters.
fn as_text(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
