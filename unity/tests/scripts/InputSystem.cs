// As UnityEngine.cs, for the Input System package. A project without it has no such assembly.

namespace UnityEngine.InputSystem
{
    public enum Key { A = 15 }

    public class KeyControl { public bool isPressed { get; internal set; } }

    public class Keyboard
    {
        public static Keyboard current => new Keyboard();
        public KeyControl this[Key key] => new KeyControl { isPressed = Fake.HeldKeys.IndexOf((char)('A' + (key - Key.A))) >= 0 };
    }
}
