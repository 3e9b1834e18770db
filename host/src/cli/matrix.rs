//! `myrmex matrix`.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::args::MatrixArgs;
use super::outputs::Outputs;
use super::watch::Watch;
use super::{Status, console};
use crate::error::{Error, Result};
use crate::formats::{Document, SavedRoads};
use crate::writers::Staged;

pub(super) fn run(args: &MatrixArgs) -> Result<Status> {
    let mut config = args.stack.config(&[])?;
    if !config.reading.routers.is_set() {
        return Err(Error::Input("expected a road server: give --router osrm=URL, valhalla=URL or ors=URL".into()));
    }
    // A config may name the very file that this command makes for later runs.
    if args.stack.matrix.is_none() {
        config.reading.matrix = None;
    }
    let file = args.output.as_deref().filter(|&path| path != Path::new("-"));
    let inputs = args.stack.inputs(&args.problem, &config);
    file.iter().try_for_each(|file| Outputs::default().check_free(file, &inputs))?;

    let watch = Watch::start();
    config.reading.road_listener = watch.road_listener();
    let saved = SavedRoads::fetch(&Document::named(&args.problem), &config.reading)?;
    drop(watch);
    console::warn(&saved.input.warnings);

    let Some(file) = file else {
        let mut out = BufWriter::new(io::stdout().lock());
        return match saved.write(&mut out).and_then(|()| out.flush()) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(console::cannot_print(&cause)),
            _ => Ok(Status::Success),
        };
    };
    Staged::write(file, |out| saved.write(out))?.commit()?;
    let usage = if saved.is_request() { "solve it in place of the request" } else { "give it to --matrix" };
    let seconds = saved.input.routing.waited.as_secs_f64();
    console::print(format_args!("fetched the roads in {seconds:.2} s and wrote {}: {usage}\n", file.display()))?;
    Ok(Status::Success)
}
