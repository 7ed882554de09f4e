//! The signals that a server obeys.

use std::io;
use tokio::sync::mpsc::{self, Receiver};

/// Those that ask it to stop, and those that ask it to reload.
#[cfg(unix)]
pub fn catch() -> io::Result<(Receiver<()>, Receiver<()>)> {
    use tokio::signal::unix::{SignalKind, signal};
    let ((stop, stops), (reload, reloads)) = (mpsc::channel(2), mpsc::channel(1));
    for (kind, sender) in
        [(SignalKind::terminate(), stop.clone()), (SignalKind::interrupt(), stop), (SignalKind::hangup(), reload)]
    {
        let mut caught = signal(kind)?;
        tokio::spawn(async move { while caught.recv().await.is_some() && sender.send(()).await.is_ok() {} });
    }
    // Once this is caught, a limit on the size of files gives an error as a full disk does, and does not kill.
    let _ = signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?;
    Ok((stops, reloads))
}

#[cfg(not(unix))]
pub fn catch() -> io::Result<(Receiver<()>, Receiver<()>)> {
    let (stop, stops) = mpsc::channel(2);
    tokio::spawn(async move { while tokio::signal::ctrl_c().await.is_ok() && stop.send(()).await.is_ok() {} });
    Ok((stops, mpsc::channel(1).1))
}
