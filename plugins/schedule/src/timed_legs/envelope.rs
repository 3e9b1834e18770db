//! Drops the timetables that others dominate, so that the pieces do not multiply with each choice of a break.

use myrmex_plugin_api::*;

use super::piece::{Piece, State};

/// As the number of breaks taken, it marks a piece that is about to be dropped.
const DROPPED: u8 = u8::MAX;

/// Leaves only the pieces and parts of pieces that no other beats. `spare` is a buffer.
#[inline]
pub fn prune(pieces: &mut Vec<Piece>, spare: &mut Vec<Piece>, may_merge: bool) {
    if pieces
        .windows(2)
        .any(|pair| pair[0].last.start > pair[1].first.start || pair[0].is_point() && pair[1].is_point())
    {
        keep_lower_envelope(pieces, spare);
        if may_merge {
            pieces.dedup_by(|later, earlier| merge(earlier, later));
        }
    }
    keep_latest_starts(pieces);
}

/// Of starts that all wait until the same time, the latest is the best.
#[inline]
fn keep_latest_starts(pieces: &mut Vec<Piece>) {
    let mut kept: usize = 0;
    for index in 0..pieces.len() {
        let mut piece = pieces[index];
        if piece.last.clock <= piece.first.clock && piece.last.is_as_good_as(&piece.first) {
            piece.first = piece.last;
        }
        while let Some(before) = kept.checked_sub(1).map(|before| &pieces[before])
            && before.is_point()
            && piece.may_beat(before)
            && piece.first.start >= before.first.start
            && piece.first.is_as_good_as(&before.first)
        {
            kept -= 1;
        }
        pieces[kept] = piece;
        kept += 1;
    }
    pieces.truncate(kept);
}

/// Compares the pieces start by start. A sweep in the order of their starts meets only those that overlap.
#[inline(never)]
fn keep_lower_envelope(pieces: &mut Vec<Piece>, kept: &mut Vec<Piece>) {
    let order =
        |a: &Piece, b: &Piece| a.breaks_taken.cmp(&b.breaks_taken).then(a.first.start.total_cmp(&b.first.start));
    pieces.sort_by(order);
    kept.clear();
    let mut first_overlap = 0;
    for &piece in pieces.iter() {
        let is_past = |other: &Piece| other.breaks_taken != piece.breaks_taken || other.last.start < piece.first.start;
        first_overlap += kept[first_overlap..].iter().take_while(|other| is_past(other)).count();
        let known = kept.len();
        kept.push(piece);
        // Of two that are equal the older stays, since it takes its part out of the newer first.
        for older in first_overlap..known {
            (known..kept.len()).for_each(|newer| subtract(kept, newer, older));
        }
        for newer in known..kept.len() {
            (first_overlap..known).for_each(|older| subtract(kept, older, newer));
        }
    }
    kept.retain(|piece| piece.breaks_taken != DROPPED);
    kept.sort_by(order);
    std::mem::swap(pieces, kept);
}

/// Takes out of one piece the starts for which the winner is as good. If that leaves two parts, one is appended.
#[inline]
fn subtract(pieces: &mut Vec<Piece>, loser: usize, winner: usize) {
    let piece = pieces[loser];
    let Some([from, to]) = dominated_starts(&piece, &pieces[winner]) else { return };
    let noise = piece.last.noise();
    match (from > piece.first.start + noise, to < piece.last.start - noise) {
        (false, false) => pieces[loser].breaks_taken = DROPPED,
        _ if to - from <= noise => {}
        (true, false) => pieces[loser].last = piece.at(from),
        (false, true) => pieces[loser].first = piece.at(to),
        (true, true) => {
            pieces[loser].last = piece.at(from);
            pieces.push(Piece { first: piece.at(to), ..piece });
        }
    }
}

/// The range of starts for which the winner is as good as the piece. Each burden is linear, so it is one range.
#[inline]
fn dominated_starts(piece: &Piece, winner: &Piece) -> Option<[f64; 2]> {
    let (first, last) = (larger(piece.first.start, winner.first.start), smaller(piece.last.start, winner.last.start));
    if first > last || !winner.may_beat(piece) {
        return None;
    }
    let noise = piece.last.noise();
    let leads = |start| {
        let (own, other) = (winner.at(start).burdens(), piece.at(start).burdens());
        std::array::from_fn::<_, 4, _>(|burden| other[burden] - own[burden])
    };
    let [mut from, mut to] = [first, last];
    for (at_first, at_last) in leads(first).into_iter().zip(leads(last)) {
        let level = || first + (last - first) * (at_first / (at_first - at_last)).clamp(0.0, 1.0);
        match (at_first >= -noise, at_last >= -noise) {
            (true, true) => {}
            (true, false) => to = smaller(to, level()),
            (false, true) => from = larger(from, level()),
            (false, false) => return None,
        }
    }
    (from <= to).then_some([from, to])
}

/// Lengthens the earlier piece by the later one if they lie on one line, and returns whether they do.
#[inline]
pub fn merge(earlier: &mut Piece, later: &Piece) -> bool {
    let is_same = |a: &State, b: &State| a.is_as_good_as(b) && b.is_as_good_as(a);
    let joined = Piece { last: later.last, ..*earlier };
    let is_one_line = earlier.last.start == later.first.start
        && earlier.may_beat(later)
        && later.may_beat(earlier)
        && is_same(&earlier.last, &later.first)
        && is_same(&earlier.last, &joined.at(earlier.last.start));
    if is_one_line {
        *earlier = joined;
    }
    is_one_line
}
