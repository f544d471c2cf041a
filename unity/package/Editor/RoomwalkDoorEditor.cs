using UnityEditor;
using UnityEngine;

namespace Roomwalk.Editing
{
    [CustomEditor(typeof(RoomwalkDoor)), CanEditMultipleObjects]
    internal sealed class RoomwalkDoorEditor : Editor
    {
        string error;

        public override bool RequiresConstantRepaint() => true;

        public override void OnInspectorGUI()
        {
            DrawDefaultInspector();
            // Unity wants the same controls in the layout pass and in the pass that follows it.
            if (Event.current.type == EventType.Layout)
                error = Library.IsPresent ? ((RoomwalkDoor)target).Error : Library.MissingMessage;
            if (error != null) EditorGUILayout.HelpBox(error, MessageType.Error);
        }

        /// <summary>The frame, the way through it, and a leaf that covers the share which is shut.</summary>
        [DrawGizmo(GizmoType.Selected | GizmoType.NonSelected | GizmoType.Pickable)]
        static void DrawGizmos(RoomwalkDoor door, GizmoType state)
        {
            Gizmos.matrix = Matrix4x4.TRS(door.transform.position, door.transform.rotation, Vector3.one);
            Gizmos.color = door.Error == null ? Color.green : Color.red;
            Gizmos.DrawWireCube(Vector3.zero, new Vector3(door.size.x, door.size.y, 0));
            Gizmos.DrawLine(Vector3.forward * -0.5f, Vector3.forward * 0.5f);
            float shut = door.size.x * (1 - Mathf.Clamp01(door.openness));
            if (shut > 0) Gizmos.DrawCube(new Vector3((shut - door.size.x) / 2, 0, 0), new Vector3(shut, door.size.y, 0));
        }
    }
}
