//! JSON Lines: an object on each line, with a document in one of its fields.

mod batch;
mod line;
mod long;
mod stream;
mod string;

pub use batch::{Batch, Batches};
pub use line::{Fault, Fields, Line, Object, is_object};
pub use long::Places;
pub use stream::{AnyLine, Lines};
pub use string::{Offsets, PADDING};
