using System;
using Roomwalk.Interop;
using UnityEngine;

namespace Roomwalk
{
    /// <summary>
    /// Optional. Listens from this transform instead of the AudioListener, and chooses the HRTF.
    /// Of several, the one that was enabled last counts.
    /// </summary>
    [DisallowMultipleComponent, AddComponentMenu("Audio/Roomwalk Listener")]
    public sealed unsafe class RoomwalkListener : MonoBehaviour
    {
        [Tooltip("A SOFA file whose name has been made to end in .bytes. With none, the built-in set is used.")]
        public TextAsset hrtf;

        static RoomwalkListener current;

        [NonSerialized] TextAsset loadedHrtf;
        [NonSerialized] bool hasLoggedError;

        /// <summary>Why the HRTF could not be used, or null.</summary>
        public string Error => current == this ? Library.Error(0) : null;

        void OnEnable()
        {
            if (!Library.IsPresent) return;
            current = this;
            LoadHrtf();
            LateUpdate();
        }

        void OnDisable()
        {
            if (current != this) return;
            current = null;
            UnityNative.roomwalk_unity_set_listener(null);
            UnityNative.roomwalk_unity_load_hrtf(null, 0);
        }

        void LateUpdate()
        {
            if (current == null) OnEnable();
            if (current != this) return;
            float* matrix = stackalloc float[16];
            Library.Copy(transform.localToWorldMatrix, matrix);
            UnityNative.roomwalk_unity_set_listener(matrix);
            if (hrtf != loadedHrtf) LoadHrtf();
            if (hasLoggedError || Error == null) return;
            hasLoggedError = true;
            Debug.LogError("Roomwalk: " + Error, this);
        }

        void LoadHrtf()
        {
            loadedHrtf = hrtf;
            hasLoggedError = false;
            byte[] file = hrtf == null ? null : hrtf.bytes;
            // An empty array would be pinned as null, which stands for the built-in set.
            fixed (byte* bytes = file?.Length == 0 ? new byte[1] : file)
                UnityNative.roomwalk_unity_load_hrtf(bytes, (uint)(file?.Length ?? 0));
        }
    }
}
