//! Which plugin each thread is in, so that a crash or a hang can be put down to it.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

/// Begins a line of standard error that goes on with the name of the plugin at fault, and then those of any whose
/// section models it calls without passing through the host.
const BLAME: &str = "dovela: stopped in the plugin ";

const TAG_BITS: u32 = 16;

struct Record {
    name: String,
    borrows: AtomicBool,
    is_lent: AtomicBool,
}

/// A call is a serial number above a [`Tag`], or 0.
#[derive(Default)]
#[repr(align(128))]
struct Calls {
    count: AtomicU64,
    outermost: AtomicU64,
    innermost: AtomicU64,
}

static RECORDS: Mutex<Vec<&'static Record>> = Mutex::new(Vec::new());
/// A copy that a signal handler can read without a lock.
static WATCHED: OnceLock<Vec<&'static Record>> = OnceLock::new();
static THREADS: Mutex<Vec<&'static Calls>> = Mutex::new(Vec::new());

thread_local! {
    static OWN: Cell<Option<&'static Calls>> = const { Cell::new(None) };
}

/// Stands for a loaded plugin.
#[derive(Clone, Copy)]
pub(super) struct Tag(u16);

impl Tag {
    pub fn new(name: &str) -> Self {
        let mut records = RECORDS.lock().unwrap_or_else(PoisonError::into_inner);
        records.push(Box::leak(Box::new(Record {
            name: name.to_owned(),
            borrows: false.into(),
            is_lent: false.into(),
        })));
        Self(records.len() as u16)
    }

    /// Runs a call into the plugin.
    pub fn during<T>(self, call: impl FnOnce() -> T) -> T {
        let own = OWN.get().unwrap_or_else(|| {
            let own = &*Box::leak(Box::default());
            THREADS.lock().unwrap_or_else(PoisonError::into_inner).push(own);
            OWN.set(Some(own));
            own
        });
        let (count, outer) = (own.count.load(Relaxed) + 1, own.innermost.load(Relaxed));
        let enter = |call: u64| {
            own.innermost.store(call, Relaxed);
            if outer == 0 {
                own.outermost.store(call, Relaxed);
            }
        };
        own.count.store(count, Relaxed);
        enter(count << TAG_BITS | u64::from(self.0));
        let value = call();
        enter(outer);
        value
    }

    /// Notes that the plugin now running has been handed this one's functions.
    pub fn lend(self) {
        if let Some((borrower, lender)) = current().zip(record(self.0.into())) {
            borrower.borrows.store(true, Relaxed);
            lender.is_lent.store(true, Relaxed);
        }
    }
}

fn record(call: u64) -> Option<&'static Record> {
    WATCHED.get()?.get(usize::from(call as u16).checked_sub(1)?).copied()
}

fn current() -> Option<&'static Record> {
    record(OWN.get()?.innermost.load(Relaxed))
}

/// It neither allocates nor locks.
fn blame(culprit: &Record, write: impl Fn(&str)) {
    ["\n", BLAME, &culprit.name].into_iter().for_each(&write);
    let lenders = WATCHED.get().into_iter().flatten().filter(|own| own.is_lent.load(Relaxed));
    for lender in lenders.filter(|own| culprit.borrows.load(Relaxed) && own.name != culprit.name) {
        [" ", &lender.name].into_iter().for_each(&write);
    }
    write("\n");
}

/// The plugins that a line of another process's standard error blames, the one at fault first.
pub fn blamed(line: &str) -> Option<Vec<String>> {
    Some(line.strip_prefix(BLAME)?.split(' ').map(str::to_owned).collect())
}

/// From now on, a plugin that ends the process is named on standard error. Call it once all are loaded.
pub fn watch() {
    if WATCHED.set(RECORDS.lock().unwrap_or_else(PoisonError::into_inner).clone()).is_ok() {
        #[cfg(unix)]
        last_words::install();
    }
}

/// Forgets which plugins called which, before the next piece of work.
pub fn forget_loans() {
    for own in WATCHED.get().into_iter().flatten() {
        own.borrows.store(false, Relaxed);
        own.is_lent.store(false, Relaxed);
    }
}

/// Names, on standard error, a plugin that stays in one call all this while.
pub fn blame_stuck(wait: Duration) {
    let threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let look = || -> Vec<u64> {
        let innermost = threads.iter().map(|own| own.innermost.load(Relaxed));
        innermost.chain(threads.iter().map(|own| own.outermost.load(Relaxed))).collect()
    };
    let before = look();
    std::thread::sleep(wait);
    let mut unchanged = before.into_iter().zip(look()).filter(|(before, after)| before == after);
    if let Some(culprit) = unchanged.find_map(|(call, _)| record(call)) {
        blame(culprit, |text| eprint!("{text}"));
    }
}

#[cfg(unix)]
mod last_words {
    use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP, c_int};

    extern "C" fn on_exit() {
        if let Some(culprit) = super::current() {
            // SAFETY: the text is valid for its length, and `write` may be called in a signal handler.
            super::blame(culprit, |text| _ = unsafe { libc::write(2, text.as_ptr().cast(), text.len()) });
        }
    }

    extern "C" fn on_signal(signal: c_int) {
        on_exit();
        // SAFETY: `raise` may be called in a signal handler. The default action is back, and ends the process.
        unsafe { libc::raise(signal) };
    }

    pub fn install() {
        // SAFETY: all zeros is a valid `sigaction`, and both handlers only read atomics and write to a descriptor.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_signal as extern "C" fn(c_int) as usize;
            // On the spare stack that Rust gives each thread, since the plugin may have run off its own.
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND;
            for signal in [SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP] {
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
            libc::atexit(on_exit);
        }
    }
}
