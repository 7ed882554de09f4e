//! Bearer tokens, and who each stands for.

use serde::Deserialize;
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};
use tonic::service::Interceptor;
use tonic::{Request, Status};

const SHORTEST: usize = 16;

/// Whoever made a call.
#[derive(Clone)]
pub struct Caller {
    /// Jobs belong to the name, so a token can be replaced. It is empty on a server with no tokens.
    pub name: String,
    pub is_operator: bool,
}

impl Caller {
    pub fn of<T>(request: Request<T>) -> Result<(Self, T), Status> {
        let (_, mut extensions, message) = request.into_parts();
        Ok((extensions.remove().ok_or_else(unknown)?, message))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    token: String,
    #[serde(default)]
    operator: bool,
}

/// By the digest of the token, so that the time of a lookup tells nothing of it.
type Callers = HashMap<[u8; 32], Caller>;

/// With no file, everyone is let in as one operator.
#[derive(Clone)]
pub struct Tokens(Option<Arc<(PathBuf, RwLock<Callers>)>>);

impl Tokens {
    pub fn read(file: Option<&Path>) -> Result<Self, String> {
        let Some(file) = file else { return Ok(Self(None)) };
        let callers = read(file)?;
        if callers.is_empty() {
            return Err(fault(file, "it has no tokens"));
        }
        Ok(Self(Some(Arc::new((file.to_owned(), RwLock::new(callers))))))
    }

    /// A file that has gone wrong leaves the tokens as they were. One that is empty lets nobody in.
    pub fn read_again(&self) -> Result<(), String> {
        if let Some((file, callers)) = self.0.as_deref() {
            *callers.write().unwrap_or_else(PoisonError::into_inner) = read(file)?;
        }
        Ok(())
    }

    fn caller(&self, request: &Request<()>) -> Option<Caller> {
        let Some((_, callers)) = self.0.as_deref() else {
            return Some(Caller { name: String::new(), is_operator: true });
        };
        let (scheme, token) = request.metadata().get("authorization")?.to_str().ok()?.split_once(' ')?;
        let callers = callers.read().unwrap_or_else(PoisonError::into_inner);
        callers.get(&digest(token.trim())).filter(|_| scheme.eq_ignore_ascii_case("bearer")).cloned()
    }
}

impl Interceptor for Tokens {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        let Some(caller) = self.caller(&request) else {
            tracing::warn!(
                from = request.remote_addr().map(|own| own.to_string()),
                "refused a call with no valid token"
            );
            return Err(unknown());
        };
        request.extensions_mut().insert(caller);
        Ok(request)
    }
}

fn unknown() -> Status {
    Status::unauthenticated("this server needs one of its tokens, as `authorization: Bearer TOKEN`")
}

fn digest(token: &str) -> [u8; 32] {
    Sha256::digest(token).into()
}

fn fault(file: &Path, what: &str) -> String {
    let help =
        "give each name a line such as office = { token = \"…\", operator = false }, from `openssl rand -hex 24`";
    format!("`tokens`: {}: {what}\n  help: {help}", file.display())
}

/// No message quotes the file, which holds secrets.
fn read(file: &Path) -> Result<Callers, String> {
    let fault = |what: String| fault(file, &what);
    let bytes = std::fs::read(file).map_err(|error| fault(format!("it cannot be read: {error}")))?;
    let text = String::from_utf8(bytes).map_err(|_| fault("it is not in UTF-8".to_owned()))?;
    let entries: BTreeMap<String, Entry> = toml::from_str(&text).map_err(|error| {
        let before = text.get(..error.span().unwrap_or_default().start).unwrap_or_default();
        fault(format!("line {} is not a new name with a `token` and at most `operator`", before.split('\n').count()))
    })?;
    let mut callers = Callers::new();
    for (name, Entry { token, operator }) in entries {
        if name.is_empty() {
            return Err(fault("a name is empty".to_owned()));
        } else if token.len() < SHORTEST || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(fault(format!(
                "the token of `{name}` must have {SHORTEST} or more ASCII characters, and no spaces"
            )));
        } else if let Some(other) = callers.insert(digest(&token), Caller { name: name.clone(), is_operator: operator })
        {
            return Err(fault(format!("`{}` and `{name}` have the same token", other.name)));
        }
    }
    Ok(callers)
}
