//! Copies values between two instances of one build that share no memory, as a web page's worker
//! and its audio thread do. It is no file format: the bytes are trusted, and change with the code.
//!
//! Unpacking is a future that pauses whenever it runs out of bytes. So the size of the pieces that
//! it is fed bounds the work of one step, and the receiver can render audio between the steps.

use std::cell::RefCell;
use std::future::poll_fn;
use std::ops::Range;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use glam::{Mat3, Vec3};

/// A value that can be copied to another instance.
pub trait Pack: Sized {
    /// Appends its bytes.
    fn pack(&self, out: &mut Vec<u8>);
    /// Reads what [`Self::pack`] wrote.
    fn unpack(input: &Input) -> impl Future<Output = Self>;
}

/// An enum whose variants have no fields.
pub trait Variants: Copy + 'static {
    /// Every variant.
    const VARIANTS: &[Self];
}

/// The bytes that have arrived, and how many of them have been read.
#[derive(Default)]
pub struct Input(RefCell<(Vec<u8>, usize)>);

impl Input {
    /// The next value.
    pub async fn read<T: Pack>(&self) -> T {
        T::unpack(self).await
    }

    fn take<const N: usize>(&self) -> impl Future<Output = [u8; N]> {
        poll_fn(|_| {
            let (bytes, read) = &mut *self.0.borrow_mut();
            let Some(&taken) = bytes[*read..].first_chunk() else { return Poll::Pending };
            *read += N;
            Poll::Ready(taken)
        })
    }
}

/// A value that arrives in pieces.
pub struct Unpacker<T> {
    input: Rc<Input>,
    value: Pin<Box<dyn Future<Output = T>>>,
}

impl<T: Pack + 'static> Default for Unpacker<T> {
    fn default() -> Self {
        let input = Rc::<Input>::default();
        Self { input: input.clone(), value: Box::pin(async move { T::unpack(&input).await }) }
    }
}

impl<T> Unpacker<T> {
    /// Takes the next piece, of any length. The last one gives the value, and ends its use.
    pub fn feed(&mut self, piece: &[u8]) -> Option<T> {
        {
            let (bytes, read) = &mut *self.input.0.borrow_mut();
            bytes.drain(..std::mem::take(read));
            bytes.extend_from_slice(piece);
        }
        match self.value.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(value) => Some(value),
            Poll::Pending => None,
        }
    }
}

/// Implements [`Pack`]. Every field or variant has to be named, so a change to the type that is not
/// made here too fails to compile. Fields after a `;` are not sent, but made by the receiver.
macro_rules! packed {
    (enum $type:ident { $($variant:ident),+ }) => {
        impl $crate::packing::Variants for $type {
            const VARIANTS: &[Self] = &[$(Self::$variant),+];
        }

        impl $crate::packing::Pack for $type {
            fn pack(&self, out: &mut Vec<u8>) {
                let ($(Self::$variant)|+) = self;
                out.push(*self as u8);
            }

            async fn unpack(input: &$crate::packing::Input) -> Self {
                let tag = <u8 as $crate::packing::Pack>::unpack(input).await;
                let mut all = <Self as $crate::packing::Variants>::VARIANTS.iter().copied();
                all.find(|&variant| variant as u8 == tag).expect("the same build packed it")
            }
        }
    };
    ($type:ident { $($field:ident),+ $(; $($made:ident: $value:expr),+)? }) => {
        impl $crate::packing::Pack for $type {
            fn pack(&self, out: &mut Vec<u8>) {
                let Self { $($field,)+ $($($made: _),+)? } = self;
                $($crate::packing::Pack::pack($field, out);)+
            }

            async fn unpack(input: &$crate::packing::Input) -> Self {
                Self { $($field: input.read().await,)+ $($($made: $value),+)? }
            }
        }
    };
    ($type:ident(_)) => {
        $crate::packing::packed!($type as _, |it: &$type| it.0.clone(), $type);
    };
    // A type that is sent as another, with the conversions there and back.
    ($type:ty as $sent:ty, $there:expr, $back:expr) => {
        impl $crate::packing::Pack for $type {
            fn pack(&self, out: &mut Vec<u8>) {
                let sent: $sent = $there(self);
                $crate::packing::Pack::pack(&sent, out);
            }

            async fn unpack(input: &$crate::packing::Input) -> Self {
                let back: fn($sent) -> Self = $back;
                back(input.read().await)
            }
        }
    };
}
pub(crate) use packed;

macro_rules! packed_numbers {
    ($($type:ty),+) => {$(
        impl Pack for $type {
            fn pack(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }

            async fn unpack(input: &Input) -> Self {
                Self::from_le_bytes(input.take().await)
            }
        }
    )+};
}

packed_numbers!(u8, i8, u32, i32, usize, isize, f32, f64);
packed!(bool as u8, |&it| u8::from(it), |byte| byte != 0);
packed!(Vec3 as [f32; 3], Vec3::to_array, Vec3::from_array);
packed!(Mat3 as [f32; 9], Mat3::to_cols_array, |columns| Mat3::from_cols_array(&columns));
packed!(Range<usize> as [usize; 2], |it: &Self| [it.start, it.end], |[start, end]| start..end);

impl<T: Pack, const N: usize> Pack for [T; N] {
    fn pack(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|item| item.pack(out));
    }

    async fn unpack(input: &Input) -> Self {
        let mut items = [const { None }; N];
        for item in &mut items {
            *item = Some(T::unpack(input).await);
        }
        items.map(|item| item.expect("each has been read"))
    }
}

impl<T: Pack> Pack for Vec<T> {
    fn pack(&self, out: &mut Vec<u8>) {
        self.len().pack(out);
        self.iter().for_each(|item| item.pack(out));
    }

    async fn unpack(input: &Input) -> Self {
        let count = usize::unpack(input).await;
        let mut items = Self::with_capacity(count);
        for _ in 0..count {
            items.push(T::unpack(input).await);
        }
        items
    }
}

impl<T: Pack> Pack for Option<T> {
    fn pack(&self, out: &mut Vec<u8>) {
        self.is_some().pack(out);
        self.iter().for_each(|value| value.pack(out));
    }

    async fn unpack(input: &Input) -> Self {
        if bool::unpack(input).await { Some(T::unpack(input).await) } else { None }
    }
}

impl<T: Pack> Pack for Arc<T> {
    fn pack(&self, out: &mut Vec<u8>) {
        T::pack(self, out);
    }

    async fn unpack(input: &Input) -> Self {
        Self::new(T::unpack(input).await)
    }
}
