using System;
using Roomwalk.Interop;
using UnityEngine;

namespace Roomwalk
{
    /// <summary>What a room's walls do.</summary>
    public enum RoomwalkBoundary
    {
        /// <summary>The room is heard inside its walls, and fades out beyond them.</summary>
        Zone = (int)Native.ROOMWALK_BOUNDARY_ZONE,
        /// <summary>It is heard wherever no zone is, as from the nearest place inside its walls.</summary>
        Hold = (int)Native.ROOMWALK_BOUNDARY_HOLD,
        /// <summary>It is heard wherever no zone is, and its walls hold nothing.</summary>
        Free = (int)Native.ROOMWALK_BOUNDARY_FREE,
    }

    /// <summary>How far a room has come.</summary>
    public enum RoomwalkState
    {
        /// <summary>It has no response, is disabled, or the native library is missing.</summary>
        Empty = (int)UnityNative.ROOMWALK_UNITY_EMPTY,
        /// <summary>Its response is being analysed or prepared, in the background.</summary>
        Loading = (int)UnityNative.ROOMWALK_UNITY_LOADING,
        /// <summary>It plays.</summary>
        Ready = (int)UnityNative.ROOMWALK_UNITY_READY,
        /// <summary>It has an error. What was playing goes on.</summary>
        Failed = (int)UnityNative.ROOMWALK_UNITY_FAILED,
    }

    /// <summary>A choice of Roomwalk effects, by their Slot parameter.</summary>
    [Flags]
    public enum RoomwalkSlots
    {
        Slot0 = 1, Slot1 = 2, Slot2 = 4, Slot3 = 8, Slot4 = 16, Slot5 = 32, Slot6 = 64, Slot7 = 128,
    }

    /// <summary>Places a measured room. The transform is the microphone, which faces forward.</summary>
    [ExecuteAlways, AddComponentMenu("Audio/Roomwalk Room")]
    public sealed class RoomwalkRoom : MonoBehaviour
    {
        [Tooltip("The room's impulse response.")]
        public RoomwalkResponse response;

        [Tooltip("Zone: heard only inside the walls. Hold: heard wherever no zone is, as from " +
                 "inside the walls. Free: the same, without walls.")]
        public RoomwalkBoundary boundary = RoomwalkBoundary.Hold;

        [Tooltip("A box of walls. With no walls from the scene, those estimated from the response are used.")]
        public BoxCollider walls;

        [Tooltip("Walls round a convex mesh, which has to be readable. It cuts a box or a floor polygon.")]
        public MeshCollider meshWalls;

        [Tooltip("The corners of the floor, as x and z from the microphone, in place of the box. It may be concave.")]
        public Vector2[] floorPolygon = new Vector2[0];

        [Tooltip("The height of the polygon's floor, from the microphone.")]
        public float floorHeight = -1.6f;

        [Tooltip("The height of its ceiling.")]
        public float ceilingHeight = 2.4f;

        [Tooltip("The scene's walls make the early reflections, in place of those that were measured.")]
        public bool reflects;

        [Tooltip("The walls of the box or the polygon that differ from the rest.")]
        public RoomwalkWall[] specialWalls = new RoomwalkWall[0];

        [Tooltip("Keeps the estimated walls beside the scene's.")]
        public bool keepEstimatedWalls;

        [Min(0), Tooltip("How far beyond its walls a zone fades out, in metres.")]
        public float blendDistance = 1;

        [Range(-80, 20), Tooltip("On all that is heard in the room, in decibels.")]
        public float gainDb;

        [Tooltip("The Roomwalk effects that play this room, by their Slot parameter.")]
        public RoomwalkSlots slots = (RoomwalkSlots)(-1);

        // Unity would carry these over a domain reload, in which the native room ends.
        [NonSerialized] object loadedRevision;
        [NonSerialized] bool hasLoggedError;
        [NonSerialized] Mesh readMesh;
        [NonSerialized] Vector3[] meshPoints;
        [NonSerialized] RoomwalkUnityWall[] nativeWalls = new RoomwalkUnityWall[0];

        /// <summary>Null while the component is disabled or the library is missing.</summary>
        internal NativeRoom Room { get; private set; }

        /// <summary>How far the room has come. Changes to the fields count from the next LateUpdate.</summary>
        public RoomwalkState State => Room?.State ?? RoomwalkState.Empty;

        /// <summary>Why the room does not play as it is set up, or null.</summary>
        public string Error => Room != null && readMesh != null && !readMesh.isReadable
            ? $"the mesh {readMesh.name} cannot be read; turn on Read/Write in its import settings"
            : Room?.Error;

        /// <summary>What had to be guessed about the response, or looks wrong with it.</summary>
        public string[] Warnings => Room?.Warnings ?? new string[0];

        /// <summary>Blocks until every room has loaded or failed. It is meant for loading screens.</summary>
        public static void WaitForAll() => Library.Wait();

        // Unity calls this for a component that is added in the editor.
        void Reset() => reflects = true;

        void OnEnable()
        {
            if (!Library.IsPresent) return;
            Room = new NativeRoom();
            loadedRevision = null;
            readMesh = null;
            meshPoints = null;
            LateUpdate();
        }

        void OnDisable()
        {
            Room?.Dispose();
            Room = null;
        }

        void LateUpdate()
        {
            if (Room == null) return;
            Shape();
            Room.Place(Placement());
            object revision = response == null ? null : response.Revision;
            if (revision != loadedRevision)
            {
                loadedRevision = revision;
                hasLoggedError = false;
                Room.Load(response);
            }
            bool hasFailed = State == RoomwalkState.Failed;
            if (hasFailed && !hasLoggedError) Debug.LogError("Roomwalk: " + Error, this);
            hasLoggedError = hasFailed;
        }

        unsafe void Shape()
        {
            Mesh mesh = meshWalls == null ? null : meshWalls.sharedMesh;
            // Each reading of the vertices makes a copy.
            if (mesh != readMesh || meshPoints == null) meshPoints = mesh != null && mesh.isReadable ? mesh.vertices : null;
            readMesh = mesh;
            if (nativeWalls.Length != (specialWalls?.Length ?? 0)) nativeWalls = new RoomwalkUnityWall[specialWalls?.Length ?? 0];
            for (int index = 0; index < nativeWalls.Length; index++)
            {
                RoomwalkWall wall = specialWalls[index];
                nativeWalls[index] = new RoomwalkUnityWall
                {
                    kind = (uint)wall.kind, side = (uint)wall.side, absorption = wall.absorption, open = wall.open ? 1u : 0u,
                };
            }
            fixed (Vector3* points = meshPoints)
            fixed (Vector2* corners = floorPolygon)
            fixed (RoomwalkUnityWall* special = nativeWalls)
            {
                var shape = new RoomwalkUnityWalls
                {
                    has_mesh = meshWalls == null ? 0u : 1u,
                    mesh_points = (float*)points,
                    mesh_point_count = (uint)(meshPoints?.Length ?? 0),
                    corners = (float*)corners,
                    corner_count = (uint)(floorPolygon?.Length ?? 0),
                    special_walls = special,
                    special_wall_count = (uint)nativeWalls.Length,
                    floor = floorHeight,
                    ceiling = ceilingHeight,
                    reflects = reflects ? 1u : 0u,
                };
                if (meshWalls != null) Library.Copy(meshWalls.transform.localToWorldMatrix, shape.mesh_matrix);
                Room.Shape(shape);
            }
        }

        unsafe RoomwalkUnityPlacement Placement()
        {
            var placement = new RoomwalkUnityPlacement
            {
                keep_estimated_walls = keepEstimatedWalls ? 1u : 0u,
                boundary = (uint)boundary,
                blend_distance = blendDistance,
                gain_db = gainDb,
                // In edit mode, and in an open prefab, a room is only analysed for its gizmo.
                slots = Application.IsPlaying(this) ? (uint)slots : 0u,
            };
            Library.Copy(transform.localToWorldMatrix, placement.matrix);
            if (walls != null)
            {
                placement.has_box = 1;
                Library.Copy(walls.transform.localToWorldMatrix, placement.box_matrix);
                Library.Copy(walls.center, placement.box_center);
                Library.Copy(walls.size, placement.box_size);
            }
            return placement;
        }
    }
}
