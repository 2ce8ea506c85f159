//! The engine, asked in JSON as the page asks it.

mod dialects;
mod history;
mod loading;
mod picture;
mod running;
mod user;
