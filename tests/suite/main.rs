//! The product from outside: through the library's public API and through the program.

mod bursts;
mod capture_faults;
mod catalogue;
mod command_line;
mod containers;
mod frequency_error;
mod gain;
mod gain_bounds;
mod limits;
mod mask_files;
mod never_passes;
mod plans;
mod receiver_marks;
mod remedies;
mod reports;
mod scale;
mod several_inputs;
mod shipped_captures;
mod simulation;
mod stretches;
mod studies;
mod support;
mod sweep_bounds;
mod trace_files;
mod traces;
mod transmitter;
