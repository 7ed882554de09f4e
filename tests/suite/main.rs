//! End-to-end tests, all on the real binary with its plugins loaded from their libraries.

mod bad_input;
mod classic_plates;
mod command_line;
mod compatibility;
mod composite;
mod concrete;
mod conformance;
mod couples;
mod design;
mod documents;
mod dynamics;
mod example_plugins;
mod exchange;
mod factors;
mod foundations;
mod grpc;
mod pairs;
mod plugins;
mod properties;
mod random_frame;
mod report;
mod results;
mod seismic_codes;
#[cfg(target_os = "linux")]
mod service;
mod slips;
mod steel;
mod streaming;
mod support;
mod surfaces;
mod verification;
