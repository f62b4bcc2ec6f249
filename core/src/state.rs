//! State that is reset, kept across a swap and counted.
//!
//! A type lists its fields once, in [`state!`], each with a policy, and gets all of [`State`] from that list. The list
//! is matched against the struct, so a field that is left out does not compile. In tests, `state::check` finds a field
//! with the wrong policy.
//!
//! | Policy | For | A reset | A swap |
//! |---|---|---|---|
//! | `fixed` | A `Copy` setting that `new` works out | leaves it | leaves it |
//! | `shared` | What others own too, such as an `Arc`. It is not counted | leaves it | leaves it |
//! | `value(initial)` | A `Copy` value that changes | sets it | exchanges it |
//! | `buffer(initial)` | A `Box<[T]>` or `Vec<T>` of `Copy` values | fills it | exchanges what both have |
//! | `scratch` | Such a buffer that is always written before it is read | leaves it | leaves it |
//! | `nested` | Another [`State`], or a `Box`, `Vec`, `Option` or array of them | resets it | adopts it, in pairs |
//!
//! With no `initial`, it is the default. `initial` may read another field, as `*name`. Flags follow a policy:
//!
//! | Flag | Effect |
//! |---|---|
//! | `+ no_reset` | A reset leaves it: a long line whose valid part a counter tells, or what a hook resets |
//! | `+ no_adopt` | A swap leaves it: a hook or the owner moves it, by name or with arguments of its own |
//! | `+ copied` | A swap copies the value, and the old one keeps it too |
//! | `+ swapped` | A swap exchanges it whole, whatever the sizes |
//!
//! Hooks follow the list, in this order: `before_reset: fn(&mut Self)`, `adopt_if: fn(&Self, &Self) -> bool` and
//! `after_adopt: fn(&mut Self, &mut Self)`.
//!
//! ```text
//! state!(Echo {
//!     sample_rate: fixed,
//!     gain: value(1.0),
//!     line: buffer + no_reset + swapped,
//!     filled: value,
//!     filters: nested,
//! }, after_adopt: Self::grow);
//! state!(impl[T: Copy + Default] Ring<T> { entries: buffer });
//! ```

#![warn(missing_docs)]

#[cfg(test)]
mod check;

#[cfg(test)]
pub(crate) use check::{CountingAllocator, check, without_allocating};

/// What lives from one chunk to the next. Implement it with [`state!`].
pub trait State {
    /// Goes back to behaving as it did when it was new. It neither allocates nor frees.
    fn reset(&mut self);

    /// Makes a new one go on from `old`, which is left with what the new one had. It neither allocates nor frees.
    fn adopt(&mut self, old: &mut Self)
    where
        Self: Sized;

    /// The memory that it owns outside itself.
    fn heap_bytes(&self) -> usize;

    /// All of its memory.
    fn total_bytes(&self) -> usize {
        size_of_val(self) + self.heap_bytes()
    }
}

/// The memory that `build(count)` would take, for something that grows in step with a count. It builds only none and
/// one, so a scene that is far too large can be refused at once.
pub fn bytes_for<T: State>(count: usize, build: impl Fn(usize) -> T) -> usize {
    let empty = build(0);
    let each = build(1).total_bytes().saturating_sub(empty.total_bytes());
    each.saturating_mul(count).saturating_add(empty.total_bytes())
}

/// Implements [`State`] from a list of all fields. The [module](self) describes the policies.
macro_rules! state {
    (impl[$($generics:tt)*] $type:ty {
        $($field:ident: $policy:ident $(($initial:expr))? $(+ $flag:ident)*),* $(,)?
    }
        $(, before_reset: $before_reset:path)?
        $(, adopt_if: $adopt_if:path)?
        $(, after_adopt: $after_adopt:path)?
    ) => {
        #[allow(unused_variables)]
        impl<$($generics)*> $crate::state::State for $type {
            #[inline]
            fn reset(&mut self) {
                $($before_reset(self);)?
                // With no `..`, this is what refuses a list that lacks a field.
                let Self { $($field),* } = self;
                $($crate::state::state!(@reset [$($flag)*] $policy $field $($initial)?);)*
            }

            #[inline]
            fn adopt(&mut self, old: &mut Self) {
                $(if !$adopt_if(self, old) {
                    return;
                })?
                $($crate::state::state!(@adopt [$($flag)*] $policy self.$field, old.$field);)*
                $($after_adopt(self, old);)?
            }

            fn heap_bytes(&self) -> usize {
                let fields: &[usize] = &[$($crate::state::state!(@bytes $policy self.$field)),*];
                fields.iter().sum()
            }
        }
    };

    (@reset [no_reset $($flag:ident)*] $($rest:tt)*) => {};
    (@reset [no_adopt $($flag:ident)*] $($rest:tt)*) => { $crate::state::state!(@reset [$($flag)*] $($rest)*) };
    (@reset [copied $($flag:ident)*] $($rest:tt)*) => { $crate::state::state!(@reset [$($flag)*] $($rest)*) };
    (@reset [swapped $($flag:ident)*] $($rest:tt)*) => { $crate::state::state!(@reset [$($flag)*] $($rest)*) };
    (@reset [] value $field:ident) => { *$field = Default::default() };
    (@reset [] value $field:ident $initial:expr) => { *$field = $initial };
    (@reset [] buffer $field:ident) => { $field.fill(Default::default()) };
    (@reset [] buffer $field:ident $initial:expr) => { $field.fill($initial) };
    (@reset [] nested $field:ident) => { $crate::state::State::reset($field) };
    (@reset [] $policy:ident $field:ident) => {};

    (@adopt [no_reset $($flag:ident)*] $($rest:tt)*) => { $crate::state::state!(@adopt [$($flag)*] $($rest)*) };
    (@adopt [no_adopt $($flag:ident)*] $($rest:tt)*) => {};
    (@adopt [copied $($flag:ident)*] value $new:expr, $old:expr) => { $new = $old };
    (@adopt [swapped $($flag:ident)*] $policy:ident $new:expr, $old:expr) => { ::std::mem::swap(&mut $new, &mut $old) };
    (@adopt [] value $new:expr, $old:expr) => { ::std::mem::swap(&mut $new, &mut $old) };
    (@adopt [] buffer $new:expr, $old:expr) => { $crate::state::Buffer::exchange(&mut $new, &mut $old) };
    (@adopt [] nested $new:expr, $old:expr) => { $crate::state::State::adopt(&mut $new, &mut $old) };
    (@adopt [] $policy:ident $new:expr, $old:expr) => {};

    (@bytes fixed $field:expr) => { $crate::state::plain(&$field) };
    (@bytes value $field:expr) => { $crate::state::plain(&$field) };
    (@bytes shared $field:expr) => { 0 };
    (@bytes buffer $field:expr) => { $crate::state::Buffer::bytes(&$field) };
    (@bytes scratch $field:expr) => { $crate::state::Buffer::bytes(&$field) };
    (@bytes nested $field:expr) => { $crate::state::State::heap_bytes(&$field) };

    ($type:ty { $($fields:tt)* } $($hooks:tt)*) => { $crate::state::state!(impl[] $type { $($fields)* } $($hooks)*); };
}

/// Makes `Box<dyn Trait>` a [`State`] and `Clone`, for a trait that extends [`State`] and has a `boxed_clone` method. A
/// swap exchanges the boxes.
macro_rules! boxed_state {
    ($trait:path) => {
        impl Clone for Box<dyn $trait> {
            fn clone(&self) -> Self {
                (**self).boxed_clone()
            }
        }

        impl $crate::state::State for Box<dyn $trait> {
            fn reset(&mut self) {
                (**self).reset();
            }

            fn adopt(&mut self, old: &mut Self) {
                ::std::mem::swap(self, old);
            }

            fn heap_bytes(&self) -> usize {
                (**self).total_bytes()
            }
        }
    };
}

pub(crate) use {boxed_state, state};

/// The heap memory of a `fixed` or `value` field. The bound keeps out whatever could own some.
pub fn plain<T: Copy>(_: &T) -> usize {
    0
}

/// Plain values on the heap: a field with the policy `buffer` or `scratch`.
pub trait Buffer {
    /// The memory that it has allocated.
    fn bytes(&self) -> usize;

    /// Exchanges the values that both have. Each keeps its length.
    fn exchange(&mut self, old: &mut Self);
}

fn exchange_common<T>(new: &mut [T], old: &mut [T]) {
    let common = new.len().min(old.len());
    new[..common].swap_with_slice(&mut old[..common]);
}

impl<T: Copy> Buffer for Box<[T]> {
    fn bytes(&self) -> usize {
        size_of_val(&**self)
    }

    fn exchange(&mut self, old: &mut Self) {
        if self.len() == old.len() { std::mem::swap(self, old) } else { exchange_common(self, old) }
    }
}

impl<T: Copy> Buffer for Vec<T> {
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }

    fn exchange(&mut self, old: &mut Self) {
        let alike = self.len() == old.len() && self.capacity() == old.capacity();
        if alike { std::mem::swap(self, old) } else { exchange_common(self, old) }
    }
}

impl<T: Copy> Buffer for Box<T> {
    fn bytes(&self) -> usize {
        size_of::<T>()
    }

    fn exchange(&mut self, old: &mut Self) {
        std::mem::swap(self, old);
    }
}

impl State for () {
    fn reset(&mut self) {}

    fn adopt(&mut self, _: &mut Self) {}

    fn heap_bytes(&self) -> usize {
        0
    }
}

impl<T: State> State for Box<T> {
    fn reset(&mut self) {
        T::reset(self);
    }

    fn adopt(&mut self, old: &mut Self) {
        T::adopt(self, old);
    }

    fn heap_bytes(&self) -> usize {
        T::total_bytes(self)
    }
}

/// Implements [`State`] for a collection, given the memory that holds its elements.
macro_rules! collection {
    ($([$($generics:tt)*] $type:ty, |$all:pat_param| $bytes:expr;)*) => {$(
        impl<$($generics)*> State for $type {
            fn reset(&mut self) {
                self.iter_mut().for_each(T::reset);
            }

            fn adopt(&mut self, old: &mut Self) {
                self.iter_mut().zip(old.iter_mut()).for_each(|(new, old)| new.adopt(old));
            }

            fn heap_bytes(&self) -> usize {
                let $all = self;
                $bytes + self.iter().map(T::heap_bytes).sum::<usize>()
            }
        }
    )*};
}

collection! {
    [T: State] Box<[T]>, |all| all.len() * size_of::<T>();
    [T: State] Vec<T>, |all| all.capacity() * size_of::<T>();
    [T: State] Option<T>, |_| 0;
    [T: State, const N: usize] [T; N], |_| 0;
}
