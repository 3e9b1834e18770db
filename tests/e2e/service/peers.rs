//! The service as programs that we did not write see it.

use myrmex_tests::{Ran, binary, python, root};

use super::client::Server;

#[test]
#[ignore = "needs Python with openapi-spec-validator"]
fn the_description_is_sound_and_the_replies_follow_it() {
    let server = Server::start("");
    let url = format!("http://{}", server.address);
    Ran::of(python().arg(root().join("tests/service/description.py")).arg(url)).exits(0).says("all routes hold");
}

#[test]
#[ignore = "needs Python with openrouteservice, and a real OSRM"]
fn openrouteservice_s_client_gets_routes_along_the_roads() {
    let osrm = myrmex_tests::roads::Osrm::start();
    let scratch = myrmex_tests::Scratch::new();
    scratch.write("token", "s3cret");
    let server = Server::start_in(scratch, &format!("--token-file token --router osrm={}", osrm.url()));
    let mut client = python();
    client.arg(root().join("tests/service/ors_client.py")).arg(format!("http://{}", server.address)).arg("s3cret");
    Ran::of(&mut client).exits(0).says("the client is served");
}

#[test]
#[ignore = "needs Python"]
fn the_load_tool_finds_no_wrong_reply() {
    let mut tool = python();
    tool.arg(root().join("tools/load.py")).args(["--requests", "200", "--binary"]).arg(binary());
    Ran::of(&mut tool).exits(0).says("0 wrong or lost");
}
