//! What workers need of the operating system. Only Linux offers all of it.

use std::fs::File;
use std::io::{self, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

/// This program again, with a pipe on each of its three streams.
pub fn child_command() -> Command {
    let mut command = Command::new(crate::plugins::program());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Takes the pipes to the server out of the plugins' reach: what they print goes to standard error, and so to the log.
#[cfg(unix)]
pub fn become_worker() -> io::Result<(Box<dyn Read + Send>, Box<dyn Write + Send>)> {
    use std::os::fd::AsFd;
    let (orders, replies) = (io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?);
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    // When the machine itself runs out of memory, a worker is to go before the server.
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
    let _ = std::fs::write("/proc/self/comm", "dovela-worker");
    Ok((Box::new(File::from(orders)), Box::new(File::from(replies))))
}

#[cfg(not(unix))]
pub fn become_worker() -> io::Result<(Box<dyn Read + Send>, Box<dyn Write + Send>)> {
    Ok((Box::new(io::stdin()), Box::new(io::stdout())))
}

/// Ends this process without the exit handlers, which a stuck plugin could block.
pub fn halt() -> ! {
    #[cfg(unix)]
    let _ = rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::KILL);
    std::process::exit(0)
}

/// True if something told the process to end, and it did not fail by itself.
pub fn was_killed(status: ExitStatus) -> bool {
    #[cfg(unix)]
    {
        use rustix::process::Signal;
        let signal = std::os::unix::process::ExitStatusExt::signal(&status);
        [Signal::KILL, Signal::TERM, Signal::INT, Signal::HUP].iter().any(|own| Some(own.as_raw()) == signal)
    }
    #[cfg(not(unix))]
    status.code().is_none()
}

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub resident_bytes: u64,
    pub processor_time: Duration,
}

/// `None` where the system does not tell.
pub fn usage(process: u32) -> Option<Usage> {
    #[cfg(target_os = "linux")]
    {
        let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        // As proc(5) numbers them. The second is a name, which may hold spaces.
        let fields: Vec<&str> = stat.rsplit_once(") ")?.1.split(' ').collect();
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        Some(Usage {
            resident_bytes: field(24)? * rustix::param::page_size() as u64,
            processor_time: Duration::from_millis(
                (field(14)? + field(15)?) * 1000 / rustix::param::clock_ticks_per_second(),
            ),
        })
    }
    #[cfg(not(target_os = "linux"))]
    None
}

/// A private copy of a library, so that whatever becomes of the original, workers run what was checked and hashed.
pub struct PrivateCopy {
    /// Opens it from any process of this user, for as long as this lives.
    pub path: String,
    #[cfg(target_os = "linux")]
    _file: File,
    #[cfg(not(target_os = "linux"))]
    _file: tempfile::TempPath,
}

impl PrivateCopy {
    /// In memory, so it needs no disk, and a kill leaves nothing behind.
    #[cfg(target_os = "linux")]
    pub fn of(mut original: File) -> io::Result<Self> {
        use std::os::fd::AsRawFd;
        let mut file = File::from(rustix::fs::memfd_create("dovela-plugin", rustix::fs::MemfdFlags::CLOEXEC)?);
        io::copy(&mut original, &mut file)?;
        Ok(Self { path: format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd()), _file: file })
    }

    #[cfg(not(target_os = "linux"))]
    pub fn of(mut original: File) -> io::Result<Self> {
        let mut file = tempfile::NamedTempFile::with_suffix(std::env::consts::DLL_SUFFIX)?;
        io::copy(&mut original, &mut file)?;
        Ok(Self { path: file.path().display().to_string(), _file: file.into_temp_path() })
    }
}
