//! Jobs, their requests and their events, in one file. Whatever a call has written is on disk when it returns.
//!
//! Values are protobuf messages, so a later version reads them with its new fields unset. Each ends in a
//! checksum, because redb tests its own only after a crash, and one changed bit would be a plausible wrong result.

mod disk;

use disk::{Disk, Room};
use dovela_proto::v1::{Job, JobState};
use prost::Message;
use redb::{ReadableDatabase, ReadableTable, TableDefinition, WriteTransaction};
use std::path::Path;

/// Raise it only with a migration from every earlier one.
pub(crate) const FORMAT: u64 = 1;

/// Ids rise with time.
pub type Id = u128;

const META: TableDefinition<&str, u64> = TableDefinition::new("meta");
/// The owner leads each key, so no lookup can reach another's job.
const JOBS: TableDefinition<(&str, Id), &[u8]> = TableDefinition::new("jobs");
const KEYS: TableDefinition<(&str, &str), Id> = TableDefinition::new("keys");
const REQUESTS: Parts = TableDefinition::new("requests");
const EVENTS: Parts = TableDefinition::new("events");
type Parts = TableDefinition<'static, (Id, u64), &'static [u8]>;

/// A value takes a power of two of the file, with its key.
const PART_BYTES: usize = (1 << 20) - 256;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the disk of the job store is full")]
    Full,
    #[error("the job store is damaged, and this cannot be trusted; run the model again, or restore a backup")]
    Damaged,
    #[error("another server is using it")]
    InUse,
    #[error("it has format {0}, and this Dovela reads up to {FORMAT}; use a later Dovela")]
    Newer(u64),
    #[error("the job store has failed: {0}")]
    Failed(String),
}

/// A job, and what only the server needs to know of it.
#[derive(Clone, PartialEq, Message)]
pub struct Record {
    #[prost(message, required, tag = "1")]
    pub job: Job,
    /// The name of its token; empty on a server with none.
    #[prost(string, tag = "2")]
    pub owner: String,
    #[prost(bytes = "vec", tag = "3")]
    pub request_hash: Vec<u8>,
    #[prost(uint64, tag = "4")]
    pub request_bytes: u64,
    /// The events that came before its latest attempt.
    #[prost(uint64, tag = "5")]
    pub stale_events: u64,
}

impl Record {
    pub fn has_ended(&self) -> bool {
        !matches!(self.job.state(), JobState::Queued | JobState::Running)
    }
}

pub struct Store(Disk);

impl Store {
    /// Makes the directory and the store if need be.
    pub fn open(directory: &Path) -> Result<Self, Error> {
        let disk = Disk::open(directory)?;
        let format = disk.with(|database| match database.begin_read()?.open_table(META) {
            Err(redb::TableError::TableDoesNotExist(_)) => Ok(None),
            meta => Ok(meta?.get("format")?.map(|own| own.value())),
        })?;
        match format {
            Some(FORMAT) => {}
            Some(other) => return Err(Error::Newer(other)),
            None => disk.write(Room::Needed, |write| {
                write.open_table(META)?.insert("format", FORMAT)?;
                write.open_table(JOBS)?;
                write.open_table(KEYS)?;
                [REQUESTS, EVENTS].into_iter().try_for_each(|table| write.open_table(table).map(drop))?;
                Ok(())
            })?,
        }
        Ok(Self(disk))
    }

    /// Returns the job that has the record's key: this one, unless another had it first.
    pub fn add(&self, id: Id, record: &Record, request: &[u8]) -> Result<Id, Error> {
        self.0.write(Room::Needed, |write| {
            if !record.job.key.is_empty() {
                let (mut keys, key) = (write.open_table(KEYS)?, (record.owner.as_str(), record.job.key.as_str()));
                if let Some(earlier) = keys.get(key)?.map(|own| own.value()) {
                    return Ok(earlier);
                }
                keys.insert(key, id)?;
            }
            put(write, id, record, REQUESTS, (0..).zip(request.chunks(PART_BYTES)))?;
            Ok(id)
        })
    }

    /// Replaces a record, with the encoded events that bring it to its `event_count`.
    pub fn update(&self, id: Id, record: &Record, events: &[Vec<u8>]) -> Result<(), Error> {
        let first = record.job.event_count + 1 - events.len() as u64;
        self.0.write(if events.is_empty() { Room::Spare } else { Room::Needed }, |write| {
            put(write, id, record, EVENTS, (first..).zip(events.iter().map(Vec::as_slice)))
        })
    }

    pub fn delete(&self, id: Id, record: &Record) -> Result<(), Error> {
        self.0.write(Room::Spare, |write| {
            // If it has gone already, its key may be another's by now.
            if write.open_table(JOBS)?.remove((record.owner.as_str(), id))?.is_some() {
                write.open_table(KEYS)?.remove((record.owner.as_str(), record.job.key.as_str()))?;
            }
            for table in [REQUESTS, EVENTS] {
                write.open_table(table)?.retain_in((id, 0)..=(id, u64::MAX), |_, _| false)?;
            }
            Ok(())
        })
    }

    pub fn get(&self, owner: &str, id: Id) -> Result<Option<Record>, Error> {
        self.0.with(|database| {
            database.begin_read()?.open_table(JOBS)?.get((owner, id))?.map(|own| decode(id, own.value())).transpose()
        })
    }

    pub fn with_key(&self, owner: &str, key: &str) -> Result<Option<Id>, Error> {
        self.0.with(|database| Ok(database.begin_read()?.open_table(KEYS)?.get((owner, key))?.map(|own| own.value())))
    }

    /// An owner's wanted jobs before an id, the newest first.
    pub fn page(
        &self,
        owner: &str,
        before: Id,
        count: usize,
        is_wanted: impl Fn(&Record) -> bool,
    ) -> Result<Vec<Record>, Error> {
        self.0.with(|database| {
            let jobs = database.begin_read()?.open_table(JOBS)?;
            let records = jobs.range((owner, 0)..(owner, before))?.rev().map(|entry| {
                let (key, value) = entry?;
                decode(key.value().1, value.value())
            });
            records.filter(|own| own.as_ref().map_or(true, &is_wanted)).take(count).collect()
        })
    }

    /// Everyone's wanted jobs, the oldest first. One that is damaged is passed over, so that it stops no other.
    pub fn all(&self, is_wanted: impl Fn(&Record) -> bool) -> Result<Vec<(Id, Record)>, Error> {
        self.0.with(|database| {
            let mut found = Vec::new();
            for entry in database.begin_read()?.open_table(JOBS)?.iter()? {
                let (key, value) = entry?;
                let id = key.value().1;
                found.extend(decode(id, value.value()).ok().filter(&is_wanted).map(|record| (id, record)));
            }
            found.sort_by_key(|own| own.0);
            Ok(found)
        })
    }

    pub fn request(&self, id: Id, bytes: u64) -> Result<Vec<u8>, Error> {
        Some(self.parts(REQUESTS, id, 0, usize::MAX)?.concat())
            .filter(|own| own.len() as u64 == bytes)
            .ok_or(Error::Damaged)
    }

    /// Encoded events from a sequence number on, until they pass a size.
    pub fn events(&self, id: Id, from: u64, bytes: usize) -> Result<Vec<Vec<u8>>, Error> {
        self.parts(EVENTS, id, from, bytes)
    }

    fn parts(&self, table: Parts, id: Id, from: u64, bytes: usize) -> Result<Vec<Vec<u8>>, Error> {
        self.0.with(|database| {
            let (table, mut found, mut size) = (database.begin_read()?.open_table(table)?, Vec::new(), 0);
            for entry in table.range((id, from)..=(id, u64::MAX))? {
                let part = unseal((id, from + found.len() as u64), entry?.1.value())?.to_vec();
                size += part.len();
                found.push(part);
                if size >= bytes {
                    break;
                }
            }
            Ok(found)
        })
    }
}

fn put<'a>(
    write: &WriteTransaction,
    id: Id,
    record: &Record,
    table: Parts,
    parts: impl Iterator<Item = (u64, &'a [u8])>,
) -> Result<(), redb::Error> {
    write.open_table(JOBS)?.insert((record.owner.as_str(), id), seal((id, 0), &record.encode_to_vec()).as_slice())?;
    let mut table = write.open_table(table)?;
    for (number, part) in parts {
        table.insert((id, number), seal((id, number), part).as_slice())?;
    }
    Ok(())
}

/// It covers the value's place too, so a missing event shows in the next.
fn checksum((id, number): (Id, u64), value: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    [&id.to_le_bytes(), &number.to_le_bytes()[..], value].into_iter().for_each(|bytes| hasher.update(bytes));
    hasher.finalize().to_le_bytes()
}

fn seal(place: (Id, u64), value: &[u8]) -> Vec<u8> {
    [value, &checksum(place, value)].concat()
}

fn unseal(place: (Id, u64), sealed: &[u8]) -> Result<&[u8], redb::Error> {
    let sound = sealed.split_last_chunk().filter(|(value, sum)| **sum == checksum(place, value));
    Ok(sound.ok_or_else(|| redb::Error::Corrupted("a checksum".to_owned()))?.0)
}

fn decode(id: Id, sealed: &[u8]) -> Result<Record, redb::Error> {
    Record::decode(unseal((id, 0), sealed)?).map_err(|error| redb::Error::Corrupted(error.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_format_is_refused() {
        let directory = tempfile::tempdir().unwrap();
        let store = Store::open(directory.path()).unwrap();
        store
            .0
            .write(Room::Needed, |write| Ok(write.open_table(META)?.insert("format", FORMAT + 1).map(drop)?))
            .unwrap();
        drop(store);
        assert!(matches!(Store::open(directory.path()), Err(Error::Newer(found)) if found == FORMAT + 1));
    }
}
