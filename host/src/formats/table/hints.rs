//! Guesses what a misspelt heading or id was meant to be.

use super::columns::{Column, Table};
use super::vocabulary::{Term, has_word, snake_case};
use crate::error::did_you_mean;

/// These are one letter from a known heading, but are words or abbreviations in their own right.
const OTHER_WORDS: &str = "price county court late lot lab log loc bin vin game node send";

impl Table {
    /// The unknown columns that are one typo from a known one that the table lacks, with that one's name.
    pub fn typos(&self) -> impl Iterator<Item = (Column<'_>, &'static str)> {
        self.columns()
            .filter(|column| {
                column.holds().is_none() && !has_word(&column.heading().plain.replace('_', ""), OTHER_WORDS)
            })
            .filter_map(|column| {
                let written = column.written().split(['(', '[']).next().map(snake_case)?.replace('_', "");
                // Any short word is one letter from some other.
                let is_near = |known: &str| {
                    let known = known.replace('_', "");
                    known.len().max(written.len()) > 2 && strsim::osa_distance(&known, &written) == 1
                };
                let long = |term: &Term| term.spellings().filter(|known| known.len() > 5).any(is_near);
                let mut absent = self.kind.terms().iter().filter(|term| self.column(term.name).is_none());
                Some((column, absent.find(|term| is_near(term.name) || long(term))?.name))
            })
    }
}

/// The end of a message about an unknown id. Ids with other digits, and short ones, are alike without any typo.
pub(super) fn for_id<'a>(unknown: &str, ids: impl IntoIterator<Item = &'a str>) -> String {
    const LENGTHS: std::ops::Range<usize> = 4..100;
    let number = |id: &str| id.replace(|c: char| !c.is_ascii_digit(), "").trim_start_matches('0').to_owned();
    let letters = |id: &str| id.replace(|c: char| !c.is_alphabetic(), "").to_lowercase();
    let (its_number, its_letters) = (number(unknown), letters(unknown));
    let is_long = LENGTHS.contains(&its_letters.len());
    let could_be_meant = |id: &&str| {
        id.len().max(unknown.len()) < LENGTHS.end && number(id) == its_number && (is_long || letters(id) == its_letters)
    };
    did_you_mean(unknown, ids.into_iter().filter(could_be_meant))
}
