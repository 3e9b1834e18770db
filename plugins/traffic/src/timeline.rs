//! Driving a leg through spans of time, each of which has a speed of its own.

use myrmex_plugin_api::*;

/// A leg that takes more days than this stands for no road at all, and is driven at its mean speed.
const MOST_DAYS: f64 = 100.0;
/// The share of a leg that may be left, by the error of adding up floats, when its road closes.
const CRUMB: f64 = 1e-9;

/// All time from 0 on, cut into spans.
pub struct Timeline {
    /// Where each span ends and the next starts. The last is `cycle`.
    ends: Vec<f64>,
    /// The time after which the spans repeat: a day, or infinity.
    cycle: f64,
}

impl Timeline {
    /// The spans repeat unless the last ends at infinity.
    pub fn new(ends: Vec<f64>) -> Self {
        Self { cycle: ends[ends.len() - 1], ends }
    }

    /// The end of a leg that would take `whole(span)` if that span's speed held throughout.
    #[inline]
    pub fn arrival(&self, departure: f64, whole: impl Fn(usize) -> f64 + Copy) -> Arrival {
        if departure < self.cycle {
            self.in_first_cycle(departure, whole)
        } else {
            self.in_later_cycle(departure, whole)
        }
    }

    #[inline]
    fn in_first_cycle(&self, departure: f64, whole: impl Fn(usize) -> f64) -> Arrival {
        // There are few spans, and counting them takes no branch that is hard to predict.
        let span = self.ends.iter().filter(|&&end| end <= departure).count();
        let duration = whole(span);
        let until = self.ends[span] - duration;
        if departure < until && duration > 0.0 {
            Arrival { time: departure + duration, slope: 1.0, until }
        } else {
            self.across_spans(departure, span, whole)
        }
    }

    #[inline(never)]
    fn in_later_cycle(&self, departure: f64, whole: impl Fn(usize) -> f64) -> Arrival {
        if departure == f64::INFINITY {
            return steady(departure);
        }
        let clock = departure % self.cycle;
        let Arrival { time, slope, until } = self.in_first_cycle(clock, whole);
        Arrival { time: departure + (time - clock), slope, until: departure + (until - clock) }
    }

    #[inline(never)]
    fn across_spans(&self, departure: f64, first: usize, whole: impl Fn(usize) -> f64) -> Arrival {
        let (first_duration, first_end) = (whole(first), self.ends[first]);
        if first_duration == 0.0 {
            // The leg may take time again from the very start of the next span.
            return Arrival { time: departure, slope: 1.0, until: first_end.next_down() };
        }
        let mut left = larger(1.0 - (first_end - departure) / first_duration, 0.0);
        let (mut span, mut start, mut midnight) = (first, first_end, 0.0);
        while start < f64::INFINITY {
            span += 1;
            if span == self.ends.len() {
                let days = 1.0 / self.share_of_a_day(&whole);
                if days > MOST_DAYS {
                    return steady(departure + days * self.cycle);
                }
                span = 0;
                midnight += self.cycle;
            }
            let (duration, end) = (whole(span), midnight + self.ends[span]);
            if duration == f64::INFINITY && left <= CRUMB {
                // It arrives just as the road closes. Only a vehicle that waits for the road to open may leave later.
                let until = if first_duration == f64::INFINITY { first_end } else { departure };
                return Arrival { time: start, slope: 0.0, until };
            }
            let time = start + left * duration;
            if time < end {
                let slope = duration / first_duration;
                return Arrival { time, slope, until: smaller(departure + (end - time) / slope, first_end) };
            }
            left = larger(left - (end - start) / duration, 0.0);
            start = end;
        }
        steady(f64::INFINITY)
    }

    /// How much of the leg is driven from one midnight to the next.
    fn share_of_a_day(&self, whole: impl Fn(usize) -> f64) -> f64 {
        let starts = std::iter::once(&0.0).chain(&self.ends);
        starts.zip(&self.ends).enumerate().map(|(span, (start, end))| (end - start) / whole(span)).sum()
    }
}

fn steady(time: f64) -> Arrival {
    Arrival { time, slope: 1.0, until: f64::INFINITY }
}
