using System;
using System.Runtime.CompilerServices;
using System.Text;
using Roomwalk.Interop;
using UnityEngine;

[assembly: InternalsVisibleTo("Roomwalk.Editor")]

namespace Roomwalk
{
    /// <summary>The native library. Where it is missing, every component does nothing.</summary>
    internal static unsafe class Library
    {
        internal const string MissingMessage =
            "Roomwalk has no native library for this platform, so it does nothing. " +
            "Build the package for it, and restart the editor.";

        internal delegate uint TextQuery(uint handle, byte* text, uint capacity);

        internal static readonly bool IsPresent = Open();

        static readonly TextQuery QueryError = UnityNative.roomwalk_unity_error;

        // This runs once in each script domain, while the library lives on through all of them.
        static bool Open()
        {
            try
            {
                UnityNative.roomwalk_unity_clear();
            }
            catch (Exception error) when (error is DllNotFoundException || error is EntryPointNotFoundException)
            {
                return false;
            }
            Application.quitting += Wait;
            return true;
        }

        internal static void Wait()
        {
            if (IsPresent) UnityNative.roomwalk_unity_wait();
        }

        /// <summary>That of a room or a door, or with 0 that of the HRTF. Null if there is none.</summary>
        internal static string Error(uint handle) => Text(QueryError, handle);

        /// <summary>Null if the library has nothing to say.</summary>
        internal static string Text(TextQuery query, uint handle)
        {
            uint size = query(handle, null, 0);
            if (size == 0) return null;
            var bytes = new byte[size];
            fixed (byte* text = bytes) size = Math.Min(size, query(handle, text, size));
            return Encoding.UTF8.GetString(bytes, 0, (int)size);
        }

        internal static void Copy(Matrix4x4 matrix, float* floats)
        {
            for (int index = 0; index < 16; index++) floats[index] = matrix[index];
        }

        internal static void Copy(Vector3 vector, float* floats)
        {
            for (int index = 0; index < 3; index++) floats[index] = vector[index];
        }
    }
}
