// The parts of UnityEngine that the package uses, with the names and signatures of Unity's scripting
// reference. What the tests need of their behaviour is filled in, and the rest only compiles.

using System;
using System.Collections.Generic;
using System.Linq;

namespace UnityEngine
{
    public class AddComponentMenu : Attribute { public AddComponentMenu(string menuName) { } }
    public class CreateAssetMenuAttribute : Attribute { public string menuName { get; set; } }
    public class DisallowMultipleComponent : Attribute { }
    public class ExecuteAlways : Attribute { }
    public class HeaderAttribute : Attribute { public HeaderAttribute(string header) { } }
    public class HideInInspector : Attribute { }
    public class MinAttribute : Attribute { public MinAttribute(float min) { } }
    public class PreferBinarySerialization : Attribute { }
    public class RangeAttribute : Attribute { public RangeAttribute(float min, float max) { } }
    public class RequireComponent : Attribute { public RequireComponent(Type requiredComponent) { } }
    public class SerializeField : Attribute { }
    public class TooltipAttribute : Attribute { public TooltipAttribute(string tooltip) { } }

    public struct Vector2
    {
        public float x, y;
        public Vector2(float x, float y) { this.x = x; this.y = y; }
    }

    public struct Vector3
    {
        public float x, y, z;
        public Vector3(float x, float y, float z) { this.x = x; this.y = y; this.z = z; }
        public float this[int index] => index == 0 ? x : index == 1 ? y : z;
        public static Vector3 zero => new Vector3(0, 0, 0);
        public static Vector3 one => new Vector3(1, 1, 1);
        public static Vector3 forward => new Vector3(0, 0, 1);
        public float magnitude => (float)Math.Sqrt(x * x + y * y + z * z);
        public static Vector3 operator -(Vector3 a, Vector3 b) => new Vector3(a.x - b.x, a.y - b.y, a.z - b.z);
        public static Vector3 operator *(Vector3 a, float d) => new Vector3(a.x * d, a.y * d, a.z * d);
    }

    /// <summary>Only turns about the vertical are modelled.</summary>
    public struct Quaternion
    {
        internal double yaw;
        public static Quaternion identity => new Quaternion();
        public static Quaternion Euler(float x, float y, float z) => new Quaternion { yaw = y * Math.PI / 180 };
    }

    public struct Matrix4x4
    {
        float[] columns;
        public float this[int index] => columns[index];

        public static Matrix4x4 TRS(Vector3 pos, Quaternion q, Vector3 s)
        {
            float cos = (float)Math.Cos(q.yaw), sin = (float)Math.Sin(q.yaw);
            return new Matrix4x4
            {
                columns = new[] { cos * s.x, 0, -sin * s.x, 0, 0, s.y, 0, 0, sin * s.z, 0, cos * s.z, 0, pos.x, pos.y, pos.z, 1 },
            };
        }
    }

    public struct Color
    {
        public Color(float r, float g, float b, float a) { }
        public static Color clear => new Color();
        public static Color green => new Color();
        public static Color red => new Color();
        public static Color cyan => new Color();
        public static Color gray => new Color();
        public static Color white => new Color();
        public static Color yellow => new Color();
    }

    public enum EventType { Layout }
    public enum HideFlags { None }
    public enum KeyCode { A = 97 }
    public enum PrimitiveType { Cube, Sphere }

    public class Object
    {
        public virtual string name { get; set; }
        public HideFlags hideFlags => HideFlags.None;
    }

    public static class Mathf
    {
        public static float Clamp(float value, float min, float max) => Math.Min(Math.Max(value, min), max);
        public static float Clamp01(float value) => Clamp(value, 0, 1);
    }

    public sealed class Shader : Object { public static Shader Find(string name) => new Shader { name = name }; }
    public class Renderer : Component { public Material sharedMaterial { get; set; } }

    public class Material : Object
    {
        public Material(Shader shader) { this.shader = shader; }
        public Shader shader { get; }
        public Color color { get; set; }
    }

    public sealed class Mesh : Object
    {
        public Vector3[] vertices { get; set; }
        public bool isReadable { get; internal set; } = true;
    }

    public class ScriptableObject : Object
    {
        public static T CreateInstance<T>() where T : ScriptableObject => Activator.CreateInstance<T>();
    }

    public class TextAsset : Object { public byte[] bytes { get; internal set; } }

    public sealed class GameObject : Object
    {
        readonly List<Component> components = new List<Component>();
        public GameObject(string name) { this.name = name; AddComponent<Transform>(); }
        public Transform transform => GetComponent<Transform>();
        public T GetComponent<T>() => components.OfType<T>().FirstOrDefault();

        public static GameObject CreatePrimitive(PrimitiveType type)
        {
            var shape = new GameObject(type.ToString());
            if (type == PrimitiveType.Cube) shape.AddComponent<BoxCollider>();
            return shape.AddComponent<Renderer>().gameObject;
        }

        public T AddComponent<T>() where T : Component
        {
            var component = Activator.CreateInstance<T>();
            component.gameObject = this;
            components.Add(component);
            Fake.Components.Add(component);
            return component;
        }
    }

    public class Component : Object
    {
        public GameObject gameObject { get; internal set; }
        public override string name => gameObject.name;
        public Transform transform => gameObject.transform;
        public T GetComponent<T>() => gameObject.GetComponent<T>();
    }

    public class Behaviour : Component
    {
        bool isEnabled = true;
        public bool enabled { get => isEnabled; set { isEnabled = value; Fake.Switched?.Invoke(this); } }
    }

    public class MonoBehaviour : Behaviour { }

    public class Transform : Component
    {
        public Vector3 position { get; set; }
        public Quaternion rotation { get; set; }
        public Vector3 localScale { get; set; } = Vector3.one;
        public Matrix4x4 localToWorldMatrix => Matrix4x4.TRS(position, rotation, localScale);
        public void Translate(Vector3 translation) => position -= translation * -1;
        public void Rotate(float xAngle, float yAngle, float zAngle) => rotation = new Quaternion { yaw = rotation.yaw + yAngle * Math.PI / 180 };
    }

    public class Collider : Component
    {
        public bool enabled { get; set; } = true;
        public bool isTrigger { get; set; }
    }

    public class BoxCollider : Collider
    {
        public Vector3 center { get; set; }
        public Vector3 size { get; set; } = Vector3.one;
    }

    public class MeshCollider : Collider
    {
        public Mesh sharedMesh { get; set; }
        public bool convex { get; set; }
    }

    public sealed class AudioClip : Object
    {
        public static AudioClip Create(string name, int lengthSamples, int channels, int frequency, bool stream) => new AudioClip();
        public bool SetData(float[] data, int offsetSamples) => (Fake.Samples[this] = data) != null;
    }

    public sealed class AudioSource : Behaviour
    {
        public AudioClip clip { get; set; }
        public bool loop { get; set; }
        public bool spatialize { get; set; }
        public float spatialBlend { get; set; }
        public Audio.AudioMixerGroup outputAudioMixerGroup { get; set; }
        public void Play() { }
        public bool SetSpatializerFloat(int index, float value) => Fake.SetSpatializerFloat(this, index, value);
        public bool GetSpatializerFloat(int index, out float value) => !float.IsNaN(value = Fake.GetSpatializerFloat(this, index));
    }

    public static class AudioSettings
    {
        public static string GetSpatializerPluginName() => Fake.SpatializerName;
        public static string[] GetSpatializerPluginNames() => Fake.SpatializerNames;
        public static void SetSpatializerPluginName(string pluginName) => Fake.SpatializerName = pluginName;
    }

    public static class Input
    {
        public static bool GetKey(KeyCode key) => Fake.HasInputManager
            ? Fake.HeldKeys.Contains((char)('A' + (key - KeyCode.A)))
            : throw new InvalidOperationException("only the Input System package is active");
    }

    public static class Application
    {
        public static event Action quitting { add { } remove { } }
        public static bool IsPlaying(Object obj) => Fake.IsPlaying;
    }

    public static class Debug
    {
        public static void Log(object message) => Fake.Messages.Add("log: " + message);
        public static void LogError(object message, Object context) => Fake.Messages.Add("error: " + message);
    }

    public static class Time { public static float deltaTime => 1; }
    public sealed class GUILayoutOption { }

    public static class Resources
    {
        public static T Load<T>(string path) where T : Object => (T)Fake.Assets[path];
        public static T[] FindObjectsOfTypeAll<T>() where T : Object => Fake.Components.OfType<T>().ToArray();
    }

    public static class GUILayout
    {
        public static void Label(string text, params GUILayoutOption[] options) => Fake.Messages.Add("label: " + text);
        public static bool Button(string text, params GUILayoutOption[] options) => Fake.IsPressed(text);
    }

    public sealed class Event
    {
        public static Event current => new Event();
        public EventType type => EventType.Layout;
    }

    public static class Gizmos
    {
        public static Color color { get; set; }
        public static Matrix4x4 matrix { get; set; }
        public static void DrawLine(Vector3 from, Vector3 to) => Fake.Lines.Add(new[] { from, to });
        public static void DrawSphere(Vector3 center, float radius) => Fake.Spheres.Add(center);
        public static void DrawCube(Vector3 center, Vector3 size) => Fake.Cubes.Add(size);
        public static void DrawWireCube(Vector3 center, Vector3 size) => Fake.Cubes.Add(size);
        public static void DrawWireMesh(Mesh mesh) => Fake.Messages.Add("mesh: " + mesh.name);
        public static void DrawWireSphere(Vector3 center, float radius) { }
    }
}

namespace UnityEngine.Audio
{
    public class AudioMixerGroup : Object { public AudioMixer audioMixer { get; protected set; } }

    public abstract class AudioMixer : Object
    {
        public AudioMixerGroup outputAudioMixerGroup { get; set; }
        public abstract AudioMixerGroup[] FindMatchingGroups(string subPath);
        public abstract bool GetFloat(string name, out float value);
        public abstract bool SetFloat(string name, float value);
    }
}

/// <summary>What the tests tell the declarations, and what those have been told.</summary>
public static class Fake
{
    public static bool IsPlaying = true;
    public static Action<UnityEngine.Behaviour> Switched;
    public static string SpatializerName = "";
    public static string[] SpatializerNames = { "Another", "Roomwalk Spatializer" };
    public static Func<UnityEngine.AudioSource, int, float, bool> SetSpatializerFloat;
    public static Func<UnityEngine.AudioSource, int, float> GetSpatializerFloat;
    public static Func<string, bool> IsPressed;
    public static bool HasInputManager;
    public static string HeldKeys = "";
    /// <summary>How far the handles in the scene view are being dragged.</summary>
    public static UnityEngine.Vector3 Drag;
    public static string[] SelectedPaths;
    public static UnityEngine.Object MainObject;
    public static readonly Dictionary<string, UnityEngine.Object> Assets = new Dictionary<string, UnityEngine.Object>();
    public static readonly List<UnityEngine.Component> Components = new List<UnityEngine.Component>();
    public static readonly Dictionary<UnityEngine.AudioClip, float[]> Samples = new Dictionary<UnityEngine.AudioClip, float[]>();
    public static readonly List<UnityEngine.Vector3> Cubes = new List<UnityEngine.Vector3>();
    public static readonly List<string> Messages = new List<string>();
    public static readonly List<UnityEngine.Vector3[]> Lines = new List<UnityEngine.Vector3[]>();
    public static readonly List<UnityEngine.Vector3> Spheres = new List<UnityEngine.Vector3>();
}
