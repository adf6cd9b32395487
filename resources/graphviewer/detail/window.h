// A Routescope window, driven by lines of JSON. Both of GraphViewer's interfaces are built on it.
#ifndef ROUTESCOPE_WINDOW_H
#define ROUTESCOPE_WINDOW_H

#include <chrono>
#include <cmath>
#include <cstdio>
#include <deque>
#include <mutex>
#include <set>
#include <string>
#include <thread>

#include "child.h"

namespace routescope {

// One JSON object, built key by key.
class Line {
public:
    explicit Line(const char *op) : text_(std::string("{\"op\":\"") + op + '"') {}
    Line(const char *op, long long id) : Line(op) { whole("id", id); }

    Line &raw(const char *key, const std::string &json) {
        text_.append(",\"").append(key).append("\":").append(json);
        return *this;
    }
    Line &whole(const char *key, long long value) { return raw(key, std::to_string(value)); }
    Line &flag(const char *key, bool value) { return raw(key, value ? "true" : "false"); }
    Line &number(const char *key, double value) { return raw(key, digits(value)); }
    Line &text(const char *key, const std::string &value) { return raw(key, quoted(value)); }

    static std::string digits(double value) {
        if (!std::isfinite(value)) return std::isnan(value) ? "null" : value > 0 ? "1e300" : "-1e300";
        char written[40];
        std::snprintf(written, sizeof written, "%.9g", value);
        for (char *at = written; *at; ++at)
            if (*at == ',') *at = '.';  // the program may have set a locale
        return written;
    }
    static std::string quoted(const std::string &value) {
        std::string json = "\"";
        for (const char letter : value) {
            const unsigned char code = static_cast<unsigned char>(letter);
            char written[8] = {letter};
            if (letter == '"' || letter == '\\' || code < 32) std::snprintf(written, sizeof written, "\\u%04x", code);
            json += written;
        }
        return json + '"';
    }
    std::string finished() const { return text_ + "}\n"; }

private:
    std::string text_;
};

// Any thread may call it. Each change is written at once, so that a crash of the program loses none.
class Window {
public:
    typedef std::lock_guard<std::recursive_mutex> Guard;
    mutable std::recursive_mutex mutex;

    Window() {}
    Window(const Window &) = delete;
    Window &operator=(const Window &) = delete;
    // The window stays, with what was drawn.
    ~Window() {
        if (saves()) close();
        release();
    }

    // Whether a picture is wanted in place of a window.
    static bool saves() {
        const char *file = std::getenv("ROUTESCOPE_VIEWER_SAVE");
        return file && *file;
    }

    bool open(unsigned width, unsigned height) {
        Guard guard(mutex);
        release();
        is_open_ = child_.start();
        is_ready_ = false;
        send(Line("hello").whole("version", 1).whole("width", width).whole("height", height).flag("replies", true), false);
        for (int turn = 0; turn < 300 && is_open() && !is_ready_; ++turn) nap();
        if (is_open_ && saves()) unfinished(this, true);
        if (!is_open_ && !is_ready_)
            std::fprintf(stderr,
                         "GraphViewer: \"%s view\" did not start, so the program goes on without a window.\n"
                         "Install Routescope: run \"pip install .\" in its folder. Then put routescope on the PATH,\n"
                         "or set ROUTESCOPE_COMMAND to its full path.\n",
                         command().c_str());
        if (holds_) send(Line("hold"), false);
        return is_open_;
    }

    bool is_open() {
        Guard guard(mutex);
        if (!is_open_) return false;
        const bool is_running = child_.running();  // asked first, so that its last words are read
        take_replies();
        is_open_ = is_open_ && is_running;
        if (!is_open_) child_.end_input();
        return is_open_;
    }

    // Whether it is worth building a line. This asks nothing of the system.
    bool listens() const { return is_open_; }

    // Unless changes are being held, one that `ends_frame` is a frame of its own.
    void send(const Line &line, bool ends_frame = true) {
        Guard guard(mutex);
        if (!is_open_) return;
        unsent_.append(line.finished()).append(ends_frame && !holds_ ? "{\"op\":\"frame\"}\n" : "");
        if (!gathers_ || unsent_.size() > 1 << 15) flush();
    }

    // While none of the program's own code runs it cannot crash, so lines may be written many at a time.
    void gather(bool gathers) {
        Guard guard(mutex);
        gathers_ = gathers;
        flush();
    }

    // The changes from the first `hold` to the last `show` are one frame.
    void hold() {
        Guard guard(mutex);
        if (!holds_++) send(Line("hold"), false);
    }
    void show() {
        Guard guard(mutex);
        if (holds_ && !--holds_) send(Line("frame"), false);
    }

    void close() {
        Guard guard(mutex);
        send(Line("close"), false);
        child_.end_input();
        while (saves() && child_.running()) nap();
        while (is_open()) nap();
        release();
    }

    // Until the user closes it. Other threads may go on drawing.
    void wait() {
        if (saves()) close();
        while (is_open()) nap();
    }

    // The value of `key` in the next reply that has it, or nothing once the window is closed.
    std::string next_reply(const char *key) {
        const std::string mark = std::string("\"") + key + "\":";
        {
            Guard guard(mutex);
            is_open();
            replies_.clear();
            send(Line("ask").text("for", key), false);
        }
        for (bool was_asked = false; !saves() && is_open(); nap()) {
            Guard guard(mutex);
            for (; !replies_.empty(); replies_.pop_front()) {
                // What came before the question is no answer to it.
                was_asked = was_asked || replies_.front().find("\"event\":\"asked\"") != std::string::npos;
                const std::size_t at = was_asked ? replies_.front().find(mark) : std::string::npos;
                if (at != std::string::npos) return value_at(replies_.front(), at + mark.size());
            }
        }
        return "";
    }

private:
    static void nap() { std::this_thread::sleep_for(std::chrono::milliseconds(10)); }

    void flush() {
        if (is_open_) is_open_ = child_.write(unsent_);
        unsent_.clear();
    }

    static std::string value_at(const std::string &line, std::size_t at) {
        if (line[at] != '"') return line.substr(at, line.find_first_of(",}", at) - at);
        std::string value;
        for (++at; at + 1 < line.size() && line[at] != '"'; ++at) value += line[line[at] == '\\' ? ++at : at];
        return value;
    }

    // Programs seldom delete their viewer, and its picture must be on disk before they end.
    static void unfinished(Window *window, bool is_unfinished) {
        struct All {
            std::recursive_mutex mutex;
            std::set<Window *> windows;
        };
        static All *const all = new All;
        static const int registered = std::atexit([] {
            for (Window *each : std::set<Window *>(all->windows)) each->close();
        });
        static_cast<void>(registered);
        Guard guard(all->mutex);
        if (is_unfinished)
            all->windows.insert(window);
        else
            all->windows.erase(window);
    }

    void take_replies() {
        child_.read(unread_);
        for (std::size_t end; (end = unread_.find('\n')) != std::string::npos; unread_.erase(0, end + 1)) {
            const std::string line = unread_.substr(0, end);
            is_ready_ = true;
            is_open_ = is_open_ && line.find("\"event\":\"closed\"") == std::string::npos;
            replies_.push_back(line);
            if (replies_.size() > 100) replies_.pop_front();
        }
    }

    void release() {
        unfinished(this, false);
        child_.release();
        is_open_ = false;
        unread_.clear();
    }

    Child child_;
    bool is_open_ = false, is_ready_ = false, gathers_ = false;
    int holds_ = 0;
    std::string unsent_, unread_;
    std::deque<std::string> replies_;
};

}  // namespace routescope

#endif
