//! The store's files, and how they come through a full disk.
//!
//! redb refuses all work after a failed write until it is opened again, and opening needs a little room. So does
//! deleting a job. A file of ballast holds that room, and is given up when the disk fills.

use crate::Error;
use redb::{Database, WriteTransaction};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

const BALLAST_BYTES: usize = 4 << 20;
const CACHE_BYTES: usize = 16 << 20;
/// As a multiple of the time that opening took.
const REST: u32 = 4;
const LOCK_WAIT: Duration = Duration::from_secs(2);

/// What a write may take of the disk.
#[derive(PartialEq)]
pub enum Room {
    /// It adds data, and so is made only with the ballast in place.
    Needed,
    /// It is small or frees space, and may use the ballast's.
    Spare,
}

pub struct Disk {
    directory: PathBuf,
    open: RwLock<Open>,
    /// redb's own lock lapses while the database is opened again.
    _lock: File,
}

#[derive(Default)]
struct Open {
    database: Option<Database>,
    /// Tells a thread that another has already mended the failure that it saw.
    openings: u64,
    has_ballast: bool,
    /// Opening after a failure reads the whole file and shuts readers out, so writers may not cause it without pause.
    rests_until: Option<Instant>,
}

impl Disk {
    pub fn open(directory: &Path) -> Result<Self, Error> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(directory)?;
        let lock = File::create(directory.join("lock"))?;
        let start = Instant::now();
        // A server that has just been killed holds it for a moment.
        while let Err(error) = lock.try_lock() {
            match error {
                TryLockError::WouldBlock if start.elapsed() < LOCK_WAIT => std::thread::sleep(LOCK_WAIT / 100),
                TryLockError::WouldBlock => return Err(Error::InUse),
                TryLockError::Error(error) => return Err(error.into()),
            }
        }
        let disk = Self { directory: directory.to_owned(), open: RwLock::default(), _lock: lock };
        if !disk.file().exists() {
            // Under another name, so that a kill leaves no half-made store.
            let draft = directory.join("jobs.part");
            File::create(&draft)?;
            drop(Database::create(&draft).map_err(redb::Error::from)?);
            fs::rename(draft, disk.file())?;
            #[cfg(unix)]
            File::open(directory)?.sync_all()?;
        }
        disk.reopen(0)?;
        let _ = disk.lay_ballast();
        Ok(disk)
    }

    /// `work` runs again if another thread's failure spoils it.
    pub fn with<T>(&self, work: impl Fn(&Database) -> Result<T, redb::Error>) -> Result<T, Error> {
        let mut tries = 0;
        loop {
            let open = self.state();
            let (outcome, openings) =
                (open.database.as_ref().map_or(Err(redb::Error::PreviousIo), &work), open.openings);
            drop(open);
            tries += 1;
            match outcome {
                Err(redb::Error::PreviousIo) if tries < 10 => self.reopen(openings)?,
                Err(redb::Error::Io(error)) => return self.reopen(openings).and(Err(error.into())),
                outcome => return Ok(outcome?),
            }
        }
    }

    /// All of it, or nothing.
    pub fn write<T>(&self, room: Room, work: impl Fn(&WriteTransaction) -> Result<T, redb::Error>) -> Result<T, Error> {
        let commit = || {
            self.with(|database| {
                let write = database.begin_write()?;
                let value = work(&write)?;
                write.commit()?;
                Ok(value)
            })
        };
        let outcome = match room {
            Room::Needed if self.state().rests_until.is_some_and(|end| Instant::now() < end) => {
                return Err(Error::Full);
            }
            Room::Needed => self.lay_ballast().map_err(Error::from).and_then(|()| commit()),
            // The first failure gives up the ballast.
            Room::Spare => commit().or_else(|_| commit()),
        };
        // At once, before another program takes its room.
        let _ = self.lay_ballast();
        outcome
    }

    fn state(&self) -> RwLockReadGuard<'_, Open> {
        self.open.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn file(&self) -> PathBuf {
        self.directory.join("jobs.redb")
    }

    fn ballast(&self) -> PathBuf {
        self.directory.join("ballast")
    }

    fn reopen(&self, openings: u64) -> Result<(), Error> {
        let mut open = self.open.write().unwrap_or_else(PoisonError::into_inner);
        if open.openings == openings {
            *open = Open { openings: openings + 1, ..Open::default() };
            let _ = fs::remove_file(self.ballast());
            let start = Instant::now();
            let database = Database::builder().set_cache_size(CACHE_BYTES).open(self.file());
            open.rests_until = (openings > 0).then(|| Instant::now() + REST * start.elapsed());
            open.database = Some(database.map_err(redb::Error::from)?);
        }
        Ok(())
    }

    /// Half of it will do, since the small writes made without it may have taken some of its room for good.
    fn lay_ballast(&self) -> io::Result<()> {
        if self.state().has_ballast {
            return Ok(());
        }
        let mut open = self.open.write().unwrap_or_else(PoisonError::into_inner);
        if !open.has_ballast {
            let mut file = File::create(self.ballast())?;
            if let Err(error) = file.write_all(&vec![0xDA; BALLAST_BYTES])
                && file.metadata()?.len() < BALLAST_BYTES as u64 / 2
            {
                return fs::remove_file(self.ballast()).and(Err(error));
            }
            open.has_ballast = true;
        }
        Ok(())
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => Self::Full,
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl From<redb::Error> for Error {
    fn from(error: redb::Error) -> Self {
        match error {
            redb::Error::Io(error) => error.into(),
            redb::Error::Corrupted(_) => Self::Damaged,
            other => Self::Failed(other.to_string()),
        }
    }
}
