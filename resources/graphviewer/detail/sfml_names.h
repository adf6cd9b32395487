// The few names of SFML that programs for GraphViewer use.
#ifndef ROUTESCOPE_SFML_NAMES_H
#define ROUTESCOPE_SFML_NAMES_H

#include <cstdint>

namespace sf {

typedef std::uint8_t Uint8;

template <class T>
struct Vector2 {
    T x, y;
    constexpr Vector2() : x(0), y(0) {}
    template <class X, class Y>
    constexpr Vector2(X across, Y down) : x(static_cast<T>(across)), y(static_cast<T>(down)) {}
    template <class U>
    constexpr explicit Vector2(const Vector2<U> &other) : Vector2(other.x, other.y) {}

    Vector2 operator-() const { return Vector2(-x, -y); }
    Vector2 &operator+=(const Vector2 &other) { return *this = *this + other; }
    Vector2 &operator-=(const Vector2 &other) { return *this = *this - other; }
    Vector2 &operator*=(T factor) { return *this = *this * factor; }
    Vector2 &operator/=(T divisor) { return *this = *this / divisor; }
    friend Vector2 operator+(const Vector2 &a, const Vector2 &b) { return Vector2(a.x + b.x, a.y + b.y); }
    friend Vector2 operator-(const Vector2 &a, const Vector2 &b) { return Vector2(a.x - b.x, a.y - b.y); }
    friend Vector2 operator*(const Vector2 &a, T factor) { return Vector2(a.x * factor, a.y * factor); }
    friend Vector2 operator*(T factor, const Vector2 &a) { return a * factor; }
    friend Vector2 operator/(const Vector2 &a, T divisor) { return Vector2(a.x / divisor, a.y / divisor); }
    friend bool operator==(const Vector2 &a, const Vector2 &b) { return a.x == b.x && a.y == b.y; }
    friend bool operator!=(const Vector2 &a, const Vector2 &b) { return !(a == b); }
};

typedef Vector2<float> Vector2f;
typedef Vector2<int> Vector2i;
typedef Vector2<unsigned> Vector2u;

// Before C++17, only a template may define static members in a header that several files include.
template <class C>
struct NamedColors {
    static const C White, Black, Red, Green, Blue, Yellow, Magenta, Cyan, Transparent;
};

struct Color : NamedColors<Color> {
    Uint8 r, g, b, a;
    constexpr Color() : r(0), g(0), b(0), a(255) {}
    constexpr Color(Uint8 red, Uint8 green, Uint8 blue, Uint8 alpha = 255)
        : r(red), g(green), b(blue), a(alpha) {}
    constexpr std::uint32_t toInteger() const {
        return std::uint32_t(r) << 24 | std::uint32_t(g) << 16 | std::uint32_t(b) << 8 | a;
    }
    friend bool operator==(const Color &one, const Color &other) { return one.toInteger() == other.toInteger(); }
    friend bool operator!=(const Color &one, const Color &other) { return !(one == other); }
};

template <class C> const C NamedColors<C>::White(255, 255, 255);
template <class C> const C NamedColors<C>::Black(0, 0, 0);
template <class C> const C NamedColors<C>::Red(255, 0, 0);
template <class C> const C NamedColors<C>::Green(0, 255, 0);
template <class C> const C NamedColors<C>::Blue(0, 0, 255);
template <class C> const C NamedColors<C>::Yellow(255, 255, 0);
template <class C> const C NamedColors<C>::Magenta(255, 0, 255);
template <class C> const C NamedColors<C>::Cyan(0, 255, 255);
template <class C> const C NamedColors<C>::Transparent(0, 0, 0, 0);

}  // namespace sf

#endif
