//! The plugin `python`, which asks the user's functions. It uses only the public plugin API.
//!
//! As the plugin starts, each function says which names it reads, and gets an object for every stop and vehicle with
//! only those. So stops that agree in them are alike to the function, and one verdict holds for many routes.

mod function;
mod memory;
mod roles;
mod session;
mod threads;

use std::sync::{Mutex, MutexGuard, PoisonError};

use function::Function;
use myrmex::plugin::{About, Error, Plugin, Result, Role, Setting, Setup};
pub use session::Session;

struct Functions;

impl Plugin for Functions {
    const ABOUT: About = About::new("python", env!("CARGO_PKG_VERSION"), "Asks functions that are written in Python")
        .roles(&[Role::Validator, Role::Factor])
        .settings(&[Setting::optional("session", "The call of `solve` or `check` whose functions are asked")]);

    fn start(setup: &mut Setup) -> Result<()> {
        let ended = || Error::new("the call of `solve` or `check` has ended");
        let session = Session::find(setup.setting("session")?).ok_or_else(ended)?;
        let added = session.call(|py| {
            let problem = function::describe(py, setup)?;
            for given in &session.functions {
                let function = Function::new(given.bind(py), &problem, setup, &session)?;
                roles::add(&given.getattr(py, "role")?.extract::<String>(py)?, function, setup);
            }
            Ok(())
        });
        added.ok_or_else(ended)
    }
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
