//! Takes the place of `remote.rs` in a build without the feature `roads`, in which no server can be named.

use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Routers, Sites};
use crate::error::Result;

#[derive(Clone, Debug)]
pub enum Server {}

impl FromStr for Server {
    type Err = &'static str;

    fn from_str(_: &str) -> std::result::Result<Self, Self::Err> {
        Err("this build cannot ask road servers: build it with the feature `roads`")
    }
}

#[derive(Debug)]
pub struct Memory;

impl Memory {
    pub fn new(_: usize) -> Self {
        Self
    }
}

pub struct Table {
    pub seconds: Vec<f64>,
    pub metres: Vec<f64>,
    pub snapped: Vec<f64>,
}

pub fn encode(_: &[[f64; 2]]) -> Option<String> {
    None
}

pub struct Remote(Server);

impl Remote {
    pub fn new(routers: &Routers, profile: &str, _: &Arc<AtomicBool>) -> Result<Self> {
        routers.of(profile).map(|(server, _)| Self(server))
    }

    pub fn name(&self) -> String {
        match self.0 {}
    }

    pub fn source(&self) -> String {
        match self.0 {}
    }

    pub fn shares_one_profile_with(&self, _: &Self) -> bool {
        match self.0 {}
    }

    pub fn answers_as(&self, _: &Self) -> bool {
        match self.0 {}
    }

    pub fn table(&self, _: &Sites, _: &dyn Fn(usize, usize)) -> Result<Table> {
        match self.0 {}
    }

    pub fn lines(&self, _: &[Vec<[f64; 2]>]) -> Result<Vec<Vec<Vec<[f64; 2]>>>> {
        match self.0 {}
    }
}
