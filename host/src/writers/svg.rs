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

pub(super) fn write(solved: Solved, out: &mut dyn Write) -> io::Result<()> {
    let (view, Solved { problem, report, .. }) = (View::of(solved), solved);
    let frame = Frame::of(solved).unwrap_or(Frame { low: [0.0; 2], high: [0.0; 2] });
    let scale = SIDE / frame.longer_side().max(1e-100);
    let [width, height] = frame.sides().map(|side| (side * scale + 2.0 * MARGIN).ceil());
    let width = width.max(LEAST_WIDTH);
    let is_beyond = |stop: StopId| view.projected(stop).is_some_and(|point| !frame.contains(point));
    // What lies beyond the frame is drawn in the margin, on the side where it is.
    let pixel = |point: [f64; 2], axis: usize| {
        let offset = (point[axis] - frame.low[axis]) * scale;
        MARGIN + offset.clamp(-OVERHANG, frame.sides()[axis] * scale + OVERHANG)
    };
    let at = |stop: StopId| view.projected(stop).map(|point| [pixel(point, 0), pixel(point, 1)]);
    let marks = problem.stops.chunk_by(|a, b| a.number == b.number).count();
    let radius = (80.0 / (marks as f64).sqrt()).clamp(0.6, 5.0);
    let title = |stop: StopId| as_text(format!("{} {}", problem.stop(stop).id, view.name(stop)).trim_end());
    let with_amount = |stop: StopId, amount: Option<f64>| {
        amount.map_or_else(|| title(stop), |amount| format!("{} ({})", title(stop), tidy(amount)))
    };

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
    for (index, route) in report.routes.iter().enumerate() {
        let (mut between, mut depot_legs) = (String::new(), String::new());
        for (position, leg) in route.visits.windows(2).enumerate() {
            let Some(([x, y], [to_x, to_y])) = at(leg[0].stop).zip(at(leg[1].stop)) else { continue };
            let is_faint = report.routes.len() > 1 && leg.iter().any(|visit| problem.is_depot(visit.stop));
            let road = simplified(&view.projected_road(index, position), ROAD_TOLERANCE / scale);
            let road: String = road.into_iter().map(|it| format!("L{:.1} {:.1}", pixel(it, 0), pixel(it, 1))).collect();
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
            let Some([x, y]) = at(visit.stop) else { continue };
            writeln!(
                out,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"><title>{}</title></circle>"#,
                with_amount(visit.stop, visit.amount)
            )?;
        }
        writeln!(out, "</g>")?;
    }
    for (left_out, [x, y]) in report.left_out.iter().filter_map(|it| Some((it, at(it.stop)?))) {
        let (remark, dashes) = if is_beyond(left_out.stop) {
            (" (it lies beyond the picture)", r#" stroke-dasharray="2""#)
        } else {
            ("", "")
        };
        let title = format!(
            "<title>{}: {}{remark}</title>",
            with_amount(left_out.stop, left_out.amount),
            as_text(&left_out.reason)
        );
        writeln!(
            out,
            r##"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="#fff" stroke="#c62f35"{dashes}>{title}</circle>"##
        )?;
    }
    let depots = view.stops().filter(|&stop| problem.is_depot(stop) && !is_beyond(stop));
    for (depot, [x, y]) in depots.filter_map(|it| Some((it, at(it)?))) {
        let (x, y) = (x - 7.0, y - 7.0);
        writeln!(
            out,
            r#"<rect x="{x:.1}" y="{y:.1}" width="14" height="14" rx="3"><title>{}</title></rect>"#,
            title(depot)
        )?;
    }
    // A station is a diamond, and a hollow one if no route visits it.
    let idle: Vec<_> = solved.idle_stations().collect();
    let stations = view.stops().filter(|&stop| problem.is_station(stop) && !is_beyond(stop));
    for (station, [x, y]) in stations.filter_map(|it| Some((it, at(it)?))) {
        let fill = if idle.binary_search(&station).is_ok() { "#fff" } else { "#f5c518" };
        let shape = format!(r##"class="station" d="M{x:.1} {y:.1}m0 -7l7 7l-7 7l-7 -7z" fill="{fill}" stroke="#000""##);
        writeln!(out, "<path {shape}><title>{}</title></path>", title(station))?;
    }
    writeln!(out, "</svg>")
}

/// Text as XML, which has no way to write control characters.
fn as_text(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
