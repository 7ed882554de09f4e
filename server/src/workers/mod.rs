//! Worker processes. The server loads no plugin and solves nothing itself, so no model or plugin can end it.

mod child;
pub mod os;
mod plugin_set;
mod pool;
mod process;
mod protocol;
mod supervision;

pub use child::work;
pub use pool::{Kind, Limits, Phase, Place, Pool, Update, stopping};
pub use protocol::{Answer, Task, order};
