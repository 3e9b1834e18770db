//! Leaves out the points of a line that a drawing would not show, after Douglas and Peucker (1973).

type Point = [f64; 2];

/// The line with its ends, and with enough other points that it strays by no more than `tolerance`.
pub(super) fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
    let Some(last) = line.len().checked_sub(1) else { return Vec::new() };
    let mut kept = vec![line[0]];
    let mut spans = vec![(0, last)];
    while let Some((start, end)) = spans.pop() {
        let gaps = (start + 1..end).map(|index| (index, gap(line[index], line[start], line[end])));
        match gaps.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, gap)) if gap > tolerance => spans.extend([(farthest, end), (start, farthest)]),
            _ => kept.push(line[end]),
        }
    }
    kept
}

/// The distance from a point to the segment between two others.
fn gap(point: Point, start: Point, end: Point) -> f64 {
    let [x, y] = [0, 1].map(|axis| point[axis] - start[axis]);
    let [across, down] = [0, 1].map(|axis| end[axis] - start[axis]);
    let squared = across * across + down * down;
    let share = if squared > 0.0 { ((x * across + y * down) / squared).clamp(0.0, 1.0) } else { 0.0 };
    (x - share * across).hypot(y - share * down)
}

#[cfg(test)]
mod tests {
    use super::simplified;

    #[test]
    fn corners_and_dead_ends_stay() {
        let line = [[0.0, 0.0], [1.0, 0.01], [2.0, 0.0], [2.0, 5.0], [2.0, 1.0]];
        assert_eq!(simplified(&line, 0.1), [line[0], line[2], line[3], line[4]]);
    }
}
