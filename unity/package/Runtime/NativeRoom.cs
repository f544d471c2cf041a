using System;
using Roomwalk.Interop;
using UnityEngine;

namespace Roomwalk
{
    /// <summary>A room in the native library. Make one only where the library is present.</summary>
    internal sealed unsafe class NativeRoom : IDisposable
    {
        delegate uint FloatQuery(uint handle, float* floats, uint capacity);

        readonly uint handle = UnityNative.roomwalk_unity_add_room();

        public RoomwalkState State => (RoomwalkState)UnityNative.roomwalk_unity_room_state(handle);

        public bool HasEffect => UnityNative.roomwalk_unity_room_effects(handle) > 0;

        public string Error => Library.Error(handle);

        public string[] Warnings =>
            Library.Text(UnityNative.roomwalk_unity_warnings, handle)?.Split('\n') ?? new string[0];

        /// <summary>The loudspeaker and then the image sources, from the microphone.</summary>
        public Vector3[] Events => Points(UnityNative.roomwalk_unity_events);

        /// <summary>The two ends of each edge of the estimated walls, from the microphone.</summary>
        public Vector3[] Edges => Points(UnityNative.roomwalk_unity_edges);

        /// <summary>Starts to analyse a response in the background. Null empties the room.</summary>
        public void Load(RoomwalkResponse response)
        {
            if (response == null)
            {
                UnityNative.roomwalk_unity_load_room(handle, null, 0, null);
                return;
            }
            RoomwalkLoadOptions options = response.NativeOptions;
            fixed (byte* bytes = response.Bytes)
                UnityNative.roomwalk_unity_load_room(handle, bytes, (uint)response.Bytes.Length, &options);
        }

        public void Place(RoomwalkUnityPlacement placement) =>
            UnityNative.roomwalk_unity_place_room(handle, &placement);

        public void Shape(RoomwalkUnityWalls walls) => UnityNative.roomwalk_unity_shape_room(handle, &walls);

        public void Dispose() => UnityNative.roomwalk_unity_remove_room(handle);

        Vector3[] Points(FloatQuery query)
        {
            var points = new Vector3[query(handle, null, 0) / 3];
            fixed (Vector3* floats = points) query(handle, (float*)floats, 3 * (uint)points.Length);
            return points;
        }
    }
}
