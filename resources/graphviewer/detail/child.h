// `routescope view` as a child process, with a pipe to it and a pipe back. All that differs by system is here.
#ifndef ROUTESCOPE_CHILD_H
#define ROUTESCOPE_CHILD_H

#include <cstdlib>
#include <string>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#ifndef WIN32_LEAN_AND_MEAN
#define WIN32_LEAN_AND_MEAN
#endif
#include <windows.h>
#else
#include <cerrno>
#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

namespace routescope {

// A program's path, or a whole command such as "python3 -m routescope".
inline std::string command() {
    const char *given = std::getenv("ROUTESCOPE_COMMAND");
    return given && *given ? given : "routescope";
}

#ifdef _WIN32

class Child {
public:
    bool start() {
        SECURITY_ATTRIBUTES inherited = {sizeof(SECURITY_ATTRIBUTES), nullptr, TRUE};
        STARTUPINFOA startup = STARTUPINFOA();
        startup.cb = sizeof startup;
        startup.dwFlags = STARTF_USESTDHANDLES;
        startup.hStdError = GetStdHandle(STD_ERROR_HANDLE);
        if (!CreatePipe(&startup.hStdInput, &to_, &inherited, 1 << 16)) return false;
        const bool piped = CreatePipe(&from_, &startup.hStdOutput, &inherited, 1 << 16) != 0;
        SetHandleInformation(to_, HANDLE_FLAG_INHERIT, 0);
        SetHandleInformation(from_, HANDLE_FLAG_INHERIT, 0);
        const bool is_path = GetFileAttributesA(command().c_str()) != INVALID_FILE_ATTRIBUTES;
        std::string line = (is_path ? '"' + command() + '"' : command()) + " view";
        PROCESS_INFORMATION made;
        if (piped && CreateProcessA(nullptr, &line[0], nullptr, nullptr, TRUE, CREATE_NO_WINDOW, nullptr,
                                    nullptr, &startup, &made)) {
            CloseHandle(made.hThread);
            process_ = made.hProcess;
        }
        shut(startup.hStdInput);
        shut(startup.hStdOutput);
        return process_ != nullptr;
    }
    bool running() { return process_ && WaitForSingleObject(process_, 0) == WAIT_TIMEOUT; }
    bool write(const std::string &text) {
        DWORD count = 0;
        return to_ && WriteFile(to_, text.data(), static_cast<DWORD>(text.size()), &count, nullptr);
    }
    // Appends what has come, and never waits.
    void read(std::string &into) {
        char bytes[4096];
        DWORD count = 0;
        while (from_ && PeekNamedPipe(from_, nullptr, 0, nullptr, &count, nullptr) && count &&
               ReadFile(from_, bytes, sizeof bytes, &count, nullptr))
            into.append(bytes, count);
    }
    void end_input() { shut(to_); }
    void release() {
        shut(to_);
        shut(from_);
        shut(process_);
    }

private:
    static void shut(HANDLE &handle) {
        if (handle) CloseHandle(handle);
        handle = nullptr;
    }
    HANDLE process_ = nullptr, to_ = nullptr, from_ = nullptr;
};

#else

class Child {
public:
    bool start() {
        int answers = -1;
        if (!open_pipe(kept_, to_) || !open_pipe(from_, answers)) return false;
        const std::string program = command(), script = "exec " + program + " view";
        const bool is_path = program.find('/') != std::string::npos && ::access(program.c_str(), X_OK) == 0;
        pid_ = ::fork();
        if (pid_ == 0) {
            ::setsid();  // so that the window outlives a Ctrl+C
            ::dup2(kept_, 0);
            ::dup2(answers, 1);
            char *const end = nullptr;
            if (is_path) ::execl(program.c_str(), program.c_str(), "view", end);
            ::execl("/bin/sh", "sh", "-c", script.c_str(), end);
            ::_exit(127);
        }
        shut(answers);
        ::fcntl(to_, F_SETFL, O_NONBLOCK);
        ::fcntl(from_, F_SETFL, O_NONBLOCK);
        return pid_ > 0;
    }
    bool running() {
        if (pid_ > 0 && ::waitpid(pid_, nullptr, WNOHANG) != 0) pid_ = -1;
        return pid_ > 0;
    }
    // Waits while the pipe is full, which slows the program to the window's pace.
    bool write(const std::string &text) {
        for (std::size_t done = 0; done < text.size();) {
            const ssize_t count = ::write(to_, text.data() + done, text.size() - done);
            if (count > 0) {
                done += static_cast<std::size_t>(count);
            } else if ((errno != EAGAIN && errno != EINTR) || !running()) {
                return false;
            } else {
                pollfd room = {to_, POLLOUT, 0};
                ::poll(&room, 1, 50);
            }
        }
        return true;
    }
    // Appends what has come, and never waits.
    void read(std::string &into) {
        char bytes[4096];
        for (ssize_t count; (count = ::read(from_, bytes, sizeof bytes)) > 0;)
            into.append(bytes, static_cast<std::size_t>(count));
    }
    void end_input() { shut(to_); }
    void release() {
        shut(to_);
        shut(from_);
        shut(kept_);
        running();  // reaps it if it has ended
        pid_ = -1;
    }

private:
    // Its ends are above the standard streams, and are not inherited by other children.
    static bool open_pipe(int &reading, int &writing) {
        int ends[2];
        if (::pipe(ends) != 0) return false;
        reading = ::fcntl(ends[0], F_DUPFD_CLOEXEC, 3);
        writing = ::fcntl(ends[1], F_DUPFD_CLOEXEC, 3);
        shut(ends[0]);
        shut(ends[1]);
        return reading >= 0 && writing >= 0;
    }
    static void shut(int &descriptor) {
        if (descriptor >= 0) ::close(descriptor);
        descriptor = -1;
    }
    pid_t pid_ = -1;
    int to_ = -1, from_ = -1;
    int kept_ = -1;  // the reading end of `to_`. While it is open here, no write can raise SIGPIPE
};

#endif

}  // namespace routescope

#endif
