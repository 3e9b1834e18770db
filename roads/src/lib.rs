//! Clients of the road engines OSRM, Valhalla and openrouteservice. They fetch tables of travel between points, and the
//! lines that routes follow, within whatever limits a server has.
//!
//! ```no_run
//! use myrmex_roads::{Client, Settings};
//!
//! let client = Client::new("osrm=localhost:5000".parse()?, "car", Settings::default())?;
//! let table = client.table(&[[9.52, 47.14], [9.51, 47.17]], &|_, _| {})?;
//! println!("{} seconds", table.seconds[1]);
//! # Ok::<(), myrmex_roads::Error>(())
//! ```

#![warn(missing_docs)]

mod client;
mod dialect;
mod error;
mod geometry;
mod lines;
mod pool;
mod server;
mod table;
#[cfg(test)]
mod tests;

pub use client::{Client, Key, Settings};
pub use error::Error;
pub use geometry::{Line, Point, encode};
pub use server::{Engine, Server};
pub use table::Table;
