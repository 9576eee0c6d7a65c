//! The van Emde Boas tree, the set type and the stored form, each against a naive model.

mod compact;
mod index;
mod keys;
mod lists;
mod naive;
mod set;
mod stored;
mod veb;
