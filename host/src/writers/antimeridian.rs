//! Cuts a line where it crosses 180 degrees of longitude, as RFC 7946 asks in section 3.1.9. Otherwise map software
//! draws it the long way round the Earth.

/// `[longitude, latitude]` in degrees.
type Position = [f64; 2];

/// The parts of a line of two positions or more, none of which crosses. Each leg takes the shorter way round.
pub(super) fn cut(line: &[Position]) -> Vec<Vec<Position>> {
    let mut parts = Vec::new();
    let mut part: Vec<Position> = Vec::new();
    for &to in line {
        let Some(&from) = part.last().filter(|from| (to[0] - from[0]).abs() > 180.0) else {
            part.push(to);
            continue;
        };
        let edge = 180.0_f64.copysign(from[0]);
        // A stop on the antimeridian itself lies on both edges of the map, so the line need not cross to reach it.
        if to[0] == -edge {
            part.push([edge, to[1]]);
            continue;
        }
        let share = (edge - from[0]) / (to[0] + 2.0 * edge - from[0]);
        let latitude = from[1] + share * (to[1] - from[1]);
        if from[0] != edge {
            part.push([edge, latitude]);
        }
        parts.push(part);
        part = vec![[-edge, latitude], to];
    }
    parts.push(part);
    parts.retain(|part| part.len() > 1);
    parts
}

#[cfg(test)]
mod tests {
    use super::cut;

    #[test]
    fn a_stop_on_the_antimeridian_is_drawn_on_the_side_of_its_neighbours() {
        assert_eq!(cut(&[[179.0, 0.0], [-180.0, 1.0], [178.0, 2.0]]), [[[179.0, 0.0], [180.0, 1.0], [178.0, 2.0]]]);
        assert_eq!(cut(&[[180.0, 0.0], [-179.0, 1.0], [180.0, 0.0]]), [[[-180.0, 0.0], [-179.0, 1.0], [-180.0, 0.0]]]);
        assert_eq!(cut(&[[180.0, 0.0], [-180.0, 1.0]]), [[[180.0, 0.0], [180.0, 1.0]]]);
    }
}
