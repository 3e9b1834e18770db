//! Piecewise linear functions of a whole number, in exact arithmetic. They may jump, and need not be convex.

/// A line over the times `from..=to`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub from: i64,
    pub to: i64,
    pub slope: i128,
    /// The line's value at the time 0.
    pub intercept: i128,
}

impl Piece {
    pub fn flat(from: i64, to: i64, value: i128) -> Self {
        Self { from, to, slope: 0, intercept: value }
    }

    fn at(self, time: i64) -> i128 {
        self.intercept + self.slope * i128::from(time)
    }

    fn within(self, from: i64, to: i64) -> Self {
        Self { from: self.from.max(from), to: self.to.min(to), ..self }
    }

    /// The first of its times at which it is below `other`, which it is at its last time.
    fn first_below(self, other: Self) -> i64 {
        if self.at(self.from) < other.at(self.from) {
            return self.from;
        }
        ((self.intercept - other.intercept).div_euclid(other.slope - self.slope) + 1) as i64
    }
}

/// A cost for each time. The pieces are in order, and a time that none covers is not allowed.
#[derive(Clone, Debug, Default)]
pub(super) struct Piecewise(Vec<Piece>);

/// The spans of time in which a function is lower than at any earlier time.
pub(super) struct Descents(Vec<[i64; 2]>);

impl Descents {
    /// The earliest time at which the function has the least value that it takes up to `latest`.
    pub fn best_until(&self, latest: i64) -> Option<i64> {
        let begun = self.0.partition_point(|&[from, _]| from <= latest);
        self.0[..begun].last().map(|&[_, to]| to.min(latest))
    }
}

impl FromIterator<Piece> for Piecewise {
    fn from_iter<I: IntoIterator<Item = Piece>>(pieces: I) -> Self {
        let mut function = Self::default();
        pieces.into_iter().for_each(|piece| function.push(piece));
        function
    }
}

impl Piecewise {
    /// Drops an empty piece, and joins one that only continues the last.
    fn push(&mut self, piece: Piece) {
        if piece.from > piece.to {
            return;
        }
        debug_assert!(self.0.last().is_none_or(|last| last.to < piece.from));
        match self.0.last_mut() {
            Some(last)
                if last.to + 1 == piece.from && (last.slope, last.intercept) == (piece.slope, piece.intercept) =>
            {
                last.to = piece.to;
            }
            _ => self.0.push(piece),
        }
    }

    pub fn at(&self, time: i64) -> Option<i128> {
        let piece = self.0.get(self.0.partition_point(|piece| piece.to < time))?;
        (piece.from <= time).then(|| piece.at(time))
    }

    /// The first and the last time of each piece.
    pub fn corners(&self) -> impl Iterator<Item = i64> {
        self.0.iter().flat_map(|piece| [piece.from, piece.to])
    }

    /// The function whose value at a time is this one's `lead` later.
    pub fn ahead(&self, lead: i64) -> Self {
        let moved = |it: &Piece| Piece { from: it.from - lead, to: it.to - lead, intercept: it.at(lead), ..*it };
        self.0.iter().map(moved).collect()
    }

    pub fn within(&self, from: i64, to: i64) -> Self {
        self.0.iter().map(|piece| piece.within(from, to)).collect()
    }

    /// Keeps only so many pieces, which are the last.
    pub fn keep_last(&mut self, count: usize) {
        self.0.drain(..self.0.len().saturating_sub(count));
    }

    /// Drops the pieces that are wholly above `most`, from a function that never rises.
    pub fn drop_above(&mut self, most: i128) {
        self.0.drain(..self.0.partition_point(|piece| piece.at(piece.to) > most));
    }

    /// The sum, at the times that both allow.
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = Self(Vec::with_capacity(self.0.len() + other.0.len()));
        let (mut ours, mut theirs) = (&self.0[..], &other.0[..]);
        while let ([a, our_rest @ ..], [b, their_rest @ ..]) = (ours, theirs) {
            sum.push(Piece {
                slope: a.slope + b.slope,
                intercept: a.intercept + b.intercept,
                ..a.within(b.from, b.to)
            });
            if a.to <= b.to {
                ours = our_rest;
            } else {
                theirs = their_rest;
            }
        }
        sum
    }

    /// The lower of the two, at the times that either allows.
    pub fn least(&self, other: &Self) -> Self {
        let mut least = Self::default();
        let mut time = i64::MIN;
        let (mut ours, mut theirs) = (self.0.iter().peekable(), other.0.iter().peekable());
        loop {
            let heads = [&mut ours, &mut theirs].map(|pieces| {
                while pieces.next_if(|piece| piece.to < time).is_some() {}
                pieces.peek().map(|piece| piece.within(time, i64::MAX))
            });
            let last_covered = match heads {
                [None, None] => return least,
                [Some(only), None] | [None, Some(only)] => least.push_until(only, only.to),
                [Some(a), Some(b)] if a.from < b.from => least.push_until(a, b.from - 1),
                [Some(a), Some(b)] if b.from < a.from => least.push_until(b, a.from - 1),
                [Some(a), Some(b)] => least.push_lower(a.within(b.from, b.to), b.within(a.from, a.to)),
            };
            time = last_covered + 1;
        }
    }

    /// Returns the last time that was pushed.
    fn push_until(&mut self, piece: Piece, until: i64) -> i64 {
        self.push(piece.within(piece.from, until));
        piece.to.min(until)
    }

    /// Pushes the lower of two pieces over the same times, and returns the last of these.
    fn push_lower(&mut self, a: Piece, b: Piece) -> i64 {
        if a.at(a.to) == b.at(b.to) {
            self.push(if a.at(a.from) <= b.at(b.from) { a } else { b });
            return a.to;
        }
        let (ends_lower, other) = if a.at(a.to) < b.at(b.to) { (a, b) } else { (b, a) };
        let crossing = ends_lower.first_below(other);
        self.push(other.within(a.from, crossing - 1));
        self.push(ends_lower.within(crossing, a.to));
        a.to
    }

    /// For each time up to `horizon`, the least value at that time or before it; and where those values are taken.
    pub fn running_least(&self, horizon: i64) -> (Self, Descents) {
        let mut least = Self(Vec::with_capacity(self.0.len() + 1));
        let mut descents: Vec<[i64; 2]> = Vec::new();
        // The least value so far, from the first time that is not yet covered.
        let mut level: Option<Piece> = None;
        for &piece in &self.0 {
            let mut falling = if piece.slope < 0 { piece } else { piece.within(piece.from, piece.from) };
            if let Some(level) = level {
                if falling.at(falling.to) >= level.intercept {
                    continue;
                }
                falling.from = falling.first_below(level);
                least.push(level.within(level.from, falling.from - 1));
            }
            let lowest = falling.at(falling.to);
            least.push(if piece.slope < 0 { falling } else { Piece::flat(falling.from, falling.to, lowest) });
            match descents.last_mut() {
                Some([_, to]) if *to + 1 == falling.from => *to = falling.to,
                _ => descents.push([falling.from, falling.to]),
            }
            level = Some(Piece::flat(falling.to + 1, horizon, lowest));
        }
        level.into_iter().for_each(|level| least.push(level));
        (least, Descents(descents))
    }
}
