//! What every import needs once its file is read.

use crate::{Draft, Refusal};

pub fn all(_draft: &mut Draft) -> Result<(), Refusal> {
    Ok(())
}
