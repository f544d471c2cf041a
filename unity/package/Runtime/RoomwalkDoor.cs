using System;
using Roomwalk.Interop;
using UnityEngine;

namespace Roomwalk
{
    /// <summary>
    /// An opening between two zones, or between a zone and the open air. The transform is its centre,
    /// and its z axis leads through it. Once a room has a door, its walls stop sound.
    /// </summary>
    [DisallowMultipleComponent, AddComponentMenu("Audio/Roomwalk Door")]
    public sealed unsafe class RoomwalkDoor : MonoBehaviour
    {
        [Tooltip("The width and the height of the opening, in metres. The transform's scale does not count.")]
        public Vector2 size = new Vector2(1, 2.1f);

        [Range(0, 1), Tooltip("From 0, which is shut, to 1. Animate it along with the leaf.")]
        public float openness = 1;

        [Range(-120, 0), Tooltip("What it lets through while it is shut, in decibels.")]
        public float transmissionDb = -25;

        // A room that a script makes may come a frame after its door.
        const int FramesBeforeLogging = 2;

        [NonSerialized] uint handle;
        [NonSerialized] int framesWithError;

        /// <summary>Why the door does not play as it is set up, or null.</summary>
        public string Error => handle == 0 ? null : Library.Error(handle);

        void OnEnable()
        {
            if (!Library.IsPresent) return;
            handle = UnityNative.roomwalk_unity_add_door();
            framesWithError = 0;
            Place();
        }

        void OnDisable()
        {
            if (handle != 0) UnityNative.roomwalk_unity_remove_door(handle);
            handle = 0;
        }

        void LateUpdate()
        {
            if (handle == 0) return;
            Place();
            string error = Error;
            framesWithError = error == null ? 0 : framesWithError + 1;
            if (framesWithError == FramesBeforeLogging) Debug.LogError("Roomwalk: " + error, this);
        }

        void Place()
        {
            var door = new RoomwalkUnityDoor
            {
                width = size.x, height = size.y, openness = openness, transmission_db = transmissionDb,
            };
            Library.Copy(transform.localToWorldMatrix, door.matrix);
            UnityNative.roomwalk_unity_place_door(handle, &door);
        }
    }
}
