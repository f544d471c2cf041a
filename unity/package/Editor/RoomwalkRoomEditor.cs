using UnityEditor;
using UnityEngine;

namespace Roomwalk.Editing
{
    [CustomEditor(typeof(RoomwalkRoom)), CanEditMultipleObjects]
    internal sealed class RoomwalkRoomEditor : Editor
    {
        const float MarkerMetres = 0.15f;

        string advice, error;
        string[] warnings = new string[0];
        bool isLoading;

        // Messages arrive from another thread, which asks for no repaint.
        public override bool RequiresConstantRepaint() => true;

        public override void OnInspectorGUI()
        {
            DrawDefaultInspector();
            // Unity wants the same controls in the layout pass and in the pass that follows it.
            if (Event.current.type == EventType.Layout) Look((RoomwalkRoom)target);
            if (advice != null) EditorGUILayout.HelpBox(advice, MessageType.Warning);
            if (isLoading) EditorGUILayout.HelpBox("Loading…", MessageType.Info);
            if (error != null) EditorGUILayout.HelpBox(error, MessageType.Error);
            foreach (string warning in warnings) EditorGUILayout.HelpBox(warning, MessageType.Warning);
        }

        void Look(RoomwalkRoom room)
        {
            advice = Advice(room);
            isLoading = room.State == RoomwalkState.Loading;
            error = room.Error;
            warnings = room.Warnings;
        }

        static string Advice(RoomwalkRoom room)
        {
            if (!Library.IsPresent) return Library.MissingMessage;
            if (room.response == null)
                return "Give the room a response. For a WAV, FLAC, AIFF or SOFA file, select it and " +
                       "choose Assets > Roomwalk > Import as Room Response. For a room with no " +
                       "file, choose Assets > Create > Roomwalk > Preset Room.";
            if (Application.IsPlaying(room) && room.Room?.HasEffect == false)
                return "Nothing plays this room. Add the Roomwalk effect to a mixer group, route an " +
                       "AudioSource to that group, and check the slots. Window > Audio > Roomwalk Setup helps.";
            if (room.walls != null && room.walls.enabled && !room.walls.isTrigger)
                return "The box is solid, and will push the player out. Make it a trigger, or disable it.";
            if (room.meshWalls != null && !room.meshWalls.convex)
                return "The mesh is not marked Convex, and the room is the convex shape round it. For a " +
                       "concave room, use a floor polygon.";
            return null;
        }

        [DrawGizmo(GizmoType.Selected | GizmoType.NonSelected | GizmoType.Pickable)]
        static void DrawGizmos(RoomwalkRoom room, GizmoType state)
        {
            // A transform's scale does not change the size of a measured room.
            Gizmos.matrix = Matrix4x4.TRS(room.transform.position, room.transform.rotation, Vector3.one);
            Gizmos.color = Color.white;
            Gizmos.DrawWireSphere(Vector3.zero, MarkerMetres);
            Gizmos.DrawLine(Vector3.zero, Vector3.forward);
            bool isSelected = (state & GizmoType.Selected) != 0;
            if (room.Room != null) DrawAnalysis(room, isSelected);
            if (isSelected) DrawSceneWalls(room);
        }

        static void DrawAnalysis(RoomwalkRoom room, bool isSelected)
        {
            Vector3[] events = room.Room.Events;
            Gizmos.color = Color.yellow;
            if (events.Length > 0) Gizmos.DrawSphere(events[0], MarkerMetres);
            if (!isSelected) return;
            for (int index = 1; index < events.Length; index++) Gizmos.DrawWireSphere(events[index], MarkerMetres);

            bool hasSceneWalls = room.walls != null || room.meshWalls != null || room.floorPolygon?.Length > 0;
            Gizmos.color = !hasSceneWalls || room.keepEstimatedWalls ? Color.cyan : Color.gray;
            Vector3[] ends = room.Room.Edges;
            for (int index = 0; index < ends.Length; index += 2) Gizmos.DrawLine(ends[index], ends[index + 1]);
        }

        static void DrawSceneWalls(RoomwalkRoom room)
        {
            Gizmos.color = Color.cyan;
            int corners = room.floorPolygon?.Length ?? 0;
            for (int index = 0; index < corners; index++)
            {
                Vector3 below = Corner(room, index, room.floorHeight), above = Corner(room, index, room.ceilingHeight);
                Gizmos.DrawLine(below, above);
                Gizmos.DrawLine(below, Corner(room, (index + 1) % corners, room.floorHeight));
                Gizmos.DrawLine(above, Corner(room, (index + 1) % corners, room.ceilingHeight));
            }
            if (room.walls != null && corners == 0)
            {
                Gizmos.matrix = room.walls.transform.localToWorldMatrix;
                Gizmos.DrawWireCube(room.walls.center, room.walls.size);
            }
            if (room.meshWalls == null || room.meshWalls.sharedMesh == null) return;
            Gizmos.matrix = room.meshWalls.transform.localToWorldMatrix;
            Gizmos.DrawWireMesh(room.meshWalls.sharedMesh);
        }

        static Vector3 Corner(RoomwalkRoom room, int index, float height) =>
            new Vector3(room.floorPolygon[index].x, height, room.floorPolygon[index].y);

        /// <summary>A handle on each corner of the floor polygon.</summary>
        void OnSceneGUI()
        {
            var room = (RoomwalkRoom)target;
            Matrix4x4 former = Handles.matrix;
            Handles.matrix = Matrix4x4.TRS(room.transform.position, room.transform.rotation, Vector3.one);
            for (int index = 0; index < room.floorPolygon?.Length; index++)
            {
                EditorGUI.BeginChangeCheck();
                Vector3 moved = Handles.PositionHandle(Corner(room, index, room.floorHeight), Quaternion.identity);
                if (!EditorGUI.EndChangeCheck()) continue;
                int corner = index;
                Edits.Change(room, () => room.floorPolygon[corner] = new Vector2(moved.x, moved.z));
            }
            Handles.matrix = former;
        }
    }
}
