//! The product from outside: through the library's public API and through the program.

mod bursts;
mod capture_faults;
mod catalogue;
mod command_line;
mod containers;
mod gain;
mod limits;
mod mask_files;
mod never_passes;
mod plans;
mod reports;
mod scale;
mod shipped_captures;
mod simulation;
mod studies;
mod support;
mod trace_files;
mod traces;
mod transmitter;
