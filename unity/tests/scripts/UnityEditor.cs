// As UnityEngine.cs, for the editor. The package's runtime assembly is compiled without it.

using System;
using System.Linq;
using UnityEngine;

namespace UnityEditor
{
    public class CanEditMultipleObjects : Attribute { }
    public class CustomEditor : Attribute { public CustomEditor(Type inspectedType) { } }
    public class DrawGizmo : Attribute { public DrawGizmo(GizmoType gizmo) { } }

    public class MenuItem : Attribute
    {
        public MenuItem(string itemName) { }
        public MenuItem(string itemName, bool isValidateFunction) { }
    }

    [Flags]
    public enum GizmoType { Pickable = 1, Selected = 4, NonSelected = 32 }
    public enum MessageType { Info, Warning, Error }

    public class Editor : UnityEngine.ScriptableObject
    {
        public UnityEngine.Object target { get; set; }
        public bool DrawDefaultInspector() => false;
        public virtual void OnInspectorGUI() { }
        public virtual bool RequiresConstantRepaint() => false;
    }

    public static class EditorGUILayout
    {
        public static void HelpBox(string message, MessageType type) => Fake.Messages.Add(type + " box: " + message);
        public static Vector2 BeginScrollView(Vector2 scrollPosition, params GUILayoutOption[] options) => scrollPosition;
        public static void EndScrollView() { }
    }

    public static class EditorGUI
    {
        public static void BeginChangeCheck() { }
        public static bool EndChangeCheck() => Fake.Drag.magnitude > 0;
    }

    public static class Handles
    {
        public static Matrix4x4 matrix { get; set; }
        public static Vector3 PositionHandle(Vector3 position, Quaternion rotation) => position - Fake.Drag * -1;
    }

    public class EditorWindow : ScriptableObject
    {
        public static T GetWindow<T>(string title) where T : EditorWindow => CreateInstance<T>();
        public void Repaint() { }
    }

    public static class EditorUtility
    {
        public static bool IsPersistent(UnityEngine.Object target) => Fake.Assets.ContainsValue(target);
        public static void SetDirty(UnityEngine.Object target) { }
    }

    public static class PrefabUtility
    {
        public static bool IsPartOfPrefabInstance(UnityEngine.Object componentOrGameObject) => false;
        public static void RecordPrefabInstancePropertyModifications(UnityEngine.Object targetObject) { }
    }

    public static class Undo
    {
        public static void RecordObject(UnityEngine.Object objectToUndo, string name) { }
        public static T AddComponent<T>(GameObject gameObject) where T : Component => gameObject.AddComponent<T>();
    }

    /// <summary>Only a public field that is a bool is modelled.</summary>
    public class SerializedObject
    {
        readonly UnityEngine.Object target;
        SerializedProperty found;
        string path;
        public SerializedObject(UnityEngine.Object obj) { target = obj; }
        public bool ApplyModifiedProperties() { target.GetType().GetField(path).SetValue(target, found.boolValue); return true; }

        public SerializedProperty FindProperty(string propertyPath)
        {
            object value = target.GetType().GetField(path = propertyPath)?.GetValue(target);
            return found = value == null ? null : new SerializedProperty { serializedObject = this, boolValue = (bool)value };
        }
    }

    public class SerializedProperty
    {
        public SerializedObject serializedObject { get; internal set; }
        public bool boolValue { get; set; }
    }

    public class AssetImporter : UnityEngine.Object { }
    public static class Selection { public static string[] assetGUIDs => Fake.SelectedPaths; }

    public static class AssetDatabase
    {
        public static string GUIDToAssetPath(string guid) => guid;
        public static string GenerateUniqueAssetPath(string path) => path;
        public static string[] FindAssets(string filter) => Fake.Assets.Keys.ToArray();
        public static T LoadAssetAtPath<T>(string assetPath) where T : UnityEngine.Object => Fake.Assets[assetPath] as T;
        public static void AddObjectToAsset(UnityEngine.Object objectToAdd, UnityEngine.Object assetObject) { }
        public static void SetImporterOverride<T>(string path) where T : AssetImporter => Fake.Messages.Add("override: " + path);
    }
}

namespace UnityEditor.AssetImporters
{
    public class ScriptedImporterAttribute : Attribute
    {
        public string[] overrideFileExtensions { get; }
        public ScriptedImporterAttribute(int version, string[] exts, string[] overrideExts) { overrideFileExtensions = overrideExts; }
    }

    public abstract class ScriptedImporter : AssetImporter { public abstract void OnImportAsset(AssetImportContext ctx); }

    public class AssetImportContext
    {
        public string assetPath { get; internal set; }
        public void AddObjectToAsset(string identifier, UnityEngine.Object obj) { }
        public void SetMainObject(UnityEngine.Object obj) => Fake.MainObject = obj;
        public void LogImportError(string msg, UnityEngine.Object obj) => Fake.Messages.Add("error: " + msg);
        public void LogImportWarning(string msg, UnityEngine.Object obj) => Fake.Messages.Add("warning: " + msg);
    }
}
