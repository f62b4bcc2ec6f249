//! Carrying on after a caught panic.

use std::any::Any;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A caught panic must not cost the user their code, so a poisoned lock still opens.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A panic's message.
pub fn cause(panic: &(dyn Any + Send)) -> &str {
    let owned = || panic.downcast_ref::<String>().map(String::as_str);
    panic.downcast_ref::<&str>().copied().or_else(owned).unwrap_or("no reason given")
}
