//! What a drawing cannot show of a model, kept in its entities' extended data.

use super::records::Record;
use base64::prelude::{BASE64_STANDARD, Engine};
use dxf::{XData, XDataItem};

pub const APPLICATION: &str = "DOVELA";
/// On the point of a node: its id.
pub const NODE: &str = "node";
/// On the line of a member: its id and its keys, as a table of one entry.
pub const MEMBER: &str = "member";
/// On a face: it only shows what the rest of the model holds.
pub const PICTURE: &str = "picture";
/// On points: the number of a part, a space, and that part of the rest of the model.
pub const REST: &str = "rest";
/// An entity holds 16 kB.
pub const PART: usize = 9000;

/// In base 64, which no program's quoting of text can alter.
pub fn data(role: &str, content: &[u8]) -> XData {
    let texts = [role.to_owned()].into_iter().chain(content.chunks(180).map(|part| BASE64_STANDARD.encode(part)));
    XData { application_name: APPLICATION.to_owned(), items: texts.map(XDataItem::Str).collect() }
}

pub fn find(record: &Record, role: &str) -> Option<Vec<u8>> {
    let mut own = record
        .groups
        .iter()
        .skip_while(|group| **group != (1001, APPLICATION))
        .skip(1)
        .take_while(|group| group.0 == 1000);
    own.next().filter(|first| first.1 == role)?;
    Some(own.map(|group| BASE64_STANDARD.decode(group.1).ok()).collect::<Option<Vec<_>>>()?.concat())
}
