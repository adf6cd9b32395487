// GraphViewer's older interface, whose window was a Java program, drawn by Routescope.
// Every call returns false if the id that it is given is unknown, or for a new thing is taken.
#ifndef ROUTESCOPE_CLASSIC_GRAPHVIEWER_H
#define ROUTESCOPE_CLASSIC_GRAPHVIEWER_H

#include <algorithm>
#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "../detail/window.h"
#include "edgetype.h"

#define BLACK "BLACK"
#define WHITE "WHITE"
#define RED "RED"
#define GREEN "GREEN"
#define BLUE "BLUE"
#define YELLOW "YELLOW"
#define MAGENTA "MAGENTA"
#define CYAN "CYAN"
#define PINK "PINK"
#define ORANGE "ORANGE"
#define GRAY "GRAY"
#define LIGHT_GRAY "LIGHT_GRAY"
#define DARK_GRAY "DARK_GRAY"

using namespace std;  // programs depend on it

class GraphViewer {
    typedef long long Id;
    typedef routescope::Line Line;
    typedef routescope::Window::Guard Guard;

public:
    // With `dynamic`, the window lays the nodes out. No port is used.
    GraphViewer(int width, int height, bool dynamic, int /* port */ = 0)
        : width_(width), height_(height), dynamic_(dynamic) {
        nodes_.op = "vertex";
        nodes_.built_in = {{"colour", color(YELLOW)}, {"size", "20"}, {"outline", "1"}, {"outline_colour", color(BLACK)}, {"icon", json("")},
                           {"label", json("")}, {"label_size", "12"}};
        edges_.op = "edge";
        edges_.built_in = {{"colour", color(BLACK)}, {"thickness", "1"}, {"curved", "true"}, {"dashed", "false"},
                           {"label", json("")}, {"label_size", "12"}, {"weight", "null"}, {"flow", "null"}};
        nodes_.defaults = nodes_.built_in;
        edges_.defaults = edges_.built_in;
    }

    bool createWindow(int width, int height) {
        Guard guard(window_.mutex);
        if (window_.is_open() || !window_.open(std::max(width, 1), std::max(height, 1))) return false;
        const double scale = std::max(double(width_) / std::max(width, 1), double(height_) / std::max(height, 1));
        if (!dynamic_ && scale > 0) send(Line("view").number("x", width_ / 2.0).number("y", height_ / 2.0).number("scale", scale));
        send(Line("background").text("colour", "#ffffff").text("image", background_));
        window_.gather(true);
        describe_all(nodes_);
        describe_all(edges_);
        window_.gather(false);
        return true;
    }
    bool closeWindow() { return window_.close(), true; }
    // The changes since the last call are one frame.
    bool rearrange() {
        Guard guard(window_.mutex);
        is_holding_ ? window_.show() : window_.send(Line("frame"), false);
        has_shown_ = true, is_holding_ = false;
        return true;
    }
    bool setBackground(const string &path) { return send(Line("background").text("image", background_ = path)); }
    bool clearBackground() { return setBackground(""); }

    bool addNode(Id id) { return add(nodes_, id, {}); }
    bool addNode(Id id, double x, double y) { return dynamic_ ? addNode(id) : add(nodes_, id, {{"x", number(x)}, {"y", number(y)}}); }
    bool addEdge(Id id, Id from, Id to, int type) {
        Guard guard(window_.mutex);
        if (!nodes_.items.count(from) || !nodes_.items.count(to) ||
            !add(edges_, id, {{"from", to_string(from)}, {"to", to_string(to)}, {"directed", flag(type == EdgeType::DIRECTED)}}))
            return false;
        edges_at_[from].insert(id);
        edges_at_[to].insert(id);
        return true;
    }
    bool removeNode(Id id) {
        Guard guard(window_.mutex);
        for (const Id edge : set<Id>(edges_at_[id])) removeEdge(edge);
        return nodes_.items.erase(id) && send(Line("remove_vertex", id));
    }
    bool removeEdge(Id id) {
        Guard guard(window_.mutex);
        if (!edges_.items.count(id)) return false;
        for (const char *end : {"from", "to"}) edges_at_[stoll(edges_.items[id][end])].erase(id);
        return edges_.items.erase(id) && send(Line("remove_edge", id));
    }

    bool setVertexLabel(Id id, const string &label) { return change(nodes_, id, "label", json(label)); }
    bool setVertexColor(Id id, const string &name) { return change(nodes_, id, "colour", color(name)); }
    bool setVertexIcon(Id id, const string &path) { return change(nodes_, id, "icon", json(path)); }
    bool setVertexSize(Id id, double size) { return change(nodes_, id, "size", number(size)); }
    bool clearVertexLabel(Id id) { return change(nodes_, id, "label"); }
    bool clearVertexColor(Id id) { return change(nodes_, id, "colour"); }
    bool clearVertexIcon(Id id) { return change(nodes_, id, "icon"); }
    bool clearVertexSize(Id id) { return change(nodes_, id, "size"); }

    bool setEdgeLabel(Id id, const string &label) { return change(edges_, id, "label", json(label)); }
    bool setEdgeColor(Id id, const string &name) { return change(edges_, id, "colour", color(name)); }
    bool setEdgeDashed(Id id, bool dashed) { return change(edges_, id, "dashed", flag(dashed)); }
    bool setEdgeThickness(Id id, double thickness) { return change(edges_, id, "thickness", number(thickness)); }
    bool setEdgeWeight(Id id, double weight) { return change(edges_, id, "weight", number(weight)); }
    bool setEdgeFlow(Id id, double flow) { return change(edges_, id, "flow", number(flow)); }
    bool clearEdgeLabel(Id id) { return change(edges_, id, "label"); }
    bool clearEdgeColor(Id id) { return change(edges_, id, "colour"); }
    bool clearEdgeDashed(Id id) { return change(edges_, id, "dashed"); }
    bool clearEdgeThickness(Id id) { return change(edges_, id, "thickness"); }
    bool clearEdgeWeight(Id id) { return change(edges_, id, "weight"); }
    bool clearEdgeFlow(Id id) { return change(edges_, id, "flow"); }

    // A default holds for all that has no value of its own, whenever it was added.
    bool defineVertexColor(const string &name) { return define(nodes_, "colour", color(name)); }
    bool defineVertexIcon(const string &path) { return define(nodes_, "icon", json(path)); }
    bool defineVertexSize(double size) { return define(nodes_, "size", number(size)); }
    bool defineEdgeColor(const string &name) { return define(edges_, "colour", color(name)); }
    bool defineEdgeCurved(bool curved) { return define(edges_, "curved", flag(curved)); }
    bool defineEdgeDashed(bool dashed) { return define(edges_, "dashed", flag(dashed)); }
    bool resetVertexColor() { return define(nodes_, "colour"); }
    bool resetVertexIcon() { return define(nodes_, "icon"); }
    bool resetVertexSize() { return define(nodes_, "size"); }
    bool resetEdgeColor() { return define(edges_, "colour"); }
    bool resetEdgeCurved() { return define(edges_, "curved"); }
    bool resetEdgeDashed() { return define(edges_, "dashed"); }

private:
    typedef map<string, string> Values;  // as JSON, by key
    struct Kind {
        const char *op;
        Values built_in, defaults;
        map<Id, Values> items;
    };

    static string json(const string &text) { return Line::quoted(text); }
    static string number(double value) { return Line::digits(value); }
    static string flag(bool value) { return value ? "true" : "false"; }
    // The web's colours of these names are other colours.
    static string color(string name) {
        for (char &letter : name) letter = static_cast<char>(toupper(static_cast<unsigned char>(letter)));
        name.erase(std::remove(name.begin(), name.end(), '_'), name.end());
        const Values own = {{"GREEN", "#00ff00"}, {"ORANGE", "#ff8000"}, {"LIGHTGRAY", "#c0c0c0"}, {"DARKGRAY", "#404040"}};
        return json(own.count(name) ? own.at(name) : name);
    }

    // Until the first `rearrange` changes show at once, as some programs never call it.
    bool send(const Line &line) {
        Guard guard(window_.mutex);
        if (has_shown_ && !is_holding_) is_holding_ = true, window_.hold();
        return window_.send(line, false), true;
    }
    bool describe(const Kind &kind, Id id, Values values) {
        Line line(kind.op, id);
        values.insert(kind.defaults.begin(), kind.defaults.end());
        for (const auto &each : values) line.raw(each.first.c_str(), each.second);
        return send(line);
    }
    void describe_all(const Kind &kind) {
        for (const auto &each : kind.items) describe(kind, each.first, each.second);
    }
    bool add(Kind &kind, Id id, const Values &values) {
        Guard guard(window_.mutex);
        return kind.items.insert(make_pair(id, values)).second && describe(kind, id, values);
    }
    // Without a value, the default holds again.
    bool change(Kind &kind, Id id, const char *key, const string &value = "") {
        Guard guard(window_.mutex);
        if (!kind.items.count(id)) return false;
        if (value.empty())
            kind.items[id].erase(key);
        else
            kind.items[id][key] = value;
        return send(Line(kind.op, id).raw(key, value.empty() ? kind.defaults[key] : value));
    }
    bool define(Kind &kind, const char *key, const string &value = "") {
        Guard guard(window_.mutex);
        kind.defaults[key] = value.empty() ? kind.built_in[key] : value;
        for (const auto &each : kind.items)
            if (!each.second.count(key)) send(Line(kind.op, each.first).raw(key, kind.defaults[key]));
        return true;
    }

    routescope::Window window_;
    int width_, height_;
    bool dynamic_, has_shown_ = false, is_holding_ = false;
    string background_;
    Kind nodes_, edges_;
    map<Id, set<Id>> edges_at_;
};

#endif
