//! Each action, done through the widgets as a user does it, and judged by the scene or by the sound of a real engine.

mod code;
mod export;
mod find;
mod keyboard;
mod library;
mod load;
mod mixer;
mod notes;
mod pages;
mod parts;
mod paths;
mod rig;
mod room;
mod samples;
mod systems;
mod timeline;
mod why;
mod window;
mod world;
mod written;
