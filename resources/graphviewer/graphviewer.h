// GraphViewer's newer interface, drawn by Routescope. It needs C++11 and nothing else.
// The manual's page "Coming from GraphViewer" says what differs. The older interface is in classic/.
#ifndef ROUTESCOPE_GRAPHVIEWER_H
#define ROUTESCOPE_GRAPHVIEWER_H

// Programs count on this header for all of these.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <cstdint>
#include <iostream>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <queue>
#include <set>
#include <stdexcept>
#include <string>
#include <thread>
#include <unordered_map>
#include <vector>

#include "detail/sfml_names.h"
#include "detail/window.h"

namespace routescope {

// Before C++17, only a template may define static members in a header that several files include.
template <class Color>
struct Constants {
    static const int DEFAULT_WIDTH = 800, DEFAULT_HEIGHT = 600;
    static const Color BLACK, WHITE, RED, GREEN, BLUE, YELLOW, MAGENTA, CYAN, PINK, ORANGE, GRAY, LIGHT_GRAY, DARK_GRAY;
};
template <class Color> const int Constants<Color>::DEFAULT_WIDTH;
template <class Color> const int Constants<Color>::DEFAULT_HEIGHT;
template <class Color> const Color Constants<Color>::BLACK(0, 0, 0);
template <class Color> const Color Constants<Color>::WHITE(255, 255, 255);
template <class Color> const Color Constants<Color>::RED(255, 0, 0);
template <class Color> const Color Constants<Color>::GREEN(0, 255, 0);
template <class Color> const Color Constants<Color>::BLUE(0, 0, 255);
template <class Color> const Color Constants<Color>::YELLOW(255, 255, 0);
template <class Color> const Color Constants<Color>::MAGENTA(255, 0, 255);
template <class Color> const Color Constants<Color>::CYAN(0, 255, 255);
template <class Color> const Color Constants<Color>::PINK(255, 192, 203);
template <class Color> const Color Constants<Color>::ORANGE(255, 128, 0);
template <class Color> const Color Constants<Color>::GRAY(128, 128, 128);
template <class Color> const Color Constants<Color>::LIGHT_GRAY(192, 192, 192);
template <class Color> const Color Constants<Color>::DARK_GRAY(64, 64, 64);

inline Line &put(Line &line, const char *key, const sf::Color &color) {
    char digits[12];
    std::snprintf(digits, sizeof digits, "\"#%08x\"", static_cast<unsigned>(color.toInteger()));
    return line.raw(key, digits);
}
inline Line &put(Line &line, const char *, const sf::Vector2f &at) { return line.number("x", at.x).number("y", at.y); }
inline Line &put(Line &line, const char *key, const std::string &text) { return line.text(key, text); }
inline Line &put(Line &line, const char *key, float number) { return line.number(key, number); }
inline Line &put(Line &line, const char *key, unsigned number) { return line.whole(key, number); }
inline Line &put(Line &line, const char *key, bool flag) { return line.flag(key, flag); }

// Keeps a value, and tells the window of it.
template <class T>
void change(Window &window, Line line, const char *key, T &kept, const T &value) {
    Window::Guard guard(window.mutex);
    kept = value;
    if (window.listens()) window.send(put(line, key, value));
}

// What nodes and edges share.
class Item {
public:
    std::int64_t getId() const { return id_; }
    void setLabel(const std::string &label = "") { set("label", label_, label); }
    std::string getLabel() const { return label_; }
    void setLabelColor(const sf::Color &color = sf::Color::Black) { set("label_colour", label_color_, color); }
    const sf::Color &getLabelColor() const { return label_color_; }
    void setLabelSize(unsigned size = 16) { set("label_size", label_size_, size); }
    unsigned getLabelSize() const { return label_size_; }
    const sf::Color &getColor() const { return color_; }
    void enable() { set("visible", enabled_, true); }
    void disable() { set("visible", enabled_, false); }
    bool isEnabled() const { return enabled_; }

protected:
    Item(Window &window, const char *op, std::int64_t id, const sf::Color &color)
        : window_(&window), op_(op), id_(id), color_(color) {}
    template <class T>
    void set(const char *key, T &kept, const T &value) {
        change(*window_, Line(op_, id_), key, kept, value);
    }
    Line described() const {
        Line line(op_, id_);
        put(line, "colour", color_).whole("label_size", label_size_);
        if (!label_.empty()) line.text("label", label_);
        put(line, "label_colour", label_color_);
        return enabled_ ? line : line.flag("visible", false);
    }

    Window *window_;
    const char *op_;
    std::int64_t id_;
    sf::Color color_, label_color_;
    std::string label_;
    unsigned label_size_ = 16;
    bool enabled_ = true;
};

}  // namespace routescope

class GraphViewer : public routescope::Constants<sf::Color> {
    typedef routescope::Line Line;
    typedef routescope::Window::Guard Guard;

public:
    typedef std::int64_t id_t;
    typedef sf::Color Color;
    class Edge;

    class Node : public routescope::Item {
    public:
        static void setDefaultSize(float size) { default_size() = size; }
        static float getDefaultSize() { return default_size(); }
        void setPosition(const sf::Vector2f &position) { set("", position_, position); }
        const sf::Vector2f &getPosition() const { return position_; }
        void setSize(float size = 10) { set("size", size_, size); }
        float getSize() const { return size_; }
        void setColor(const Color &color = Color::Red) { set("colour", color_, color); }
        void setIcon(const std::string &path) { set("icon", icon_, path); }
        bool getIsIcon() const { return !icon_.empty(); }
        void setOutlineThickness(float thickness = 1) { set("outline", outline_, thickness); }
        float getOutlineThickness() const { return outline_; }
        void setOutlineColor(const Color &color = Color::Black) { set("outline_colour", outline_color_, color); }
        const Color &getOutlineColor() const { return outline_color_; }

    private:
        friend class GraphViewer;
        friend class Edge;
        Node(routescope::Window &window, id_t id, const sf::Vector2f &position)
            : Item(window, "vertex", id, Color::Red), position_(position) {}
        static float &default_size() {
            static float size = 10;
            return size;
        }
        Line line() const {
            Line line = described();
            routescope::put(line, "", position_).number("size", size_).number("outline", outline_);
            routescope::put(line, "outline_colour", outline_color_);
            return icon_.empty() ? line : line.text("icon", icon_);
        }

        sf::Vector2f position_;
        float size_ = default_size(), outline_ = 1;
        Color outline_color_;
        std::string icon_;
        std::multiset<id_t> edges_;
    };

    class Edge : public routescope::Item {
    public:
        enum EdgeType { DIRECTED = 0, UNDIRECTED = 1 };

        void setFrom(Node &node) { attach("from", from_, node); }
        void setFrom(Node *node) { setFrom(*node); }
        Node *getFrom() const { return from_; }
        void setTo(Node &node) { attach("to", to_, node); }
        void setTo(Node *node) { setTo(*node); }
        Node *getTo() const { return to_; }
        void setEdgeType(EdgeType type = UNDIRECTED) { set("directed", directed_, type == DIRECTED); }
        EdgeType getEdgeType() const { return directed_ ? DIRECTED : UNDIRECTED; }
        void setColor(const Color &color = Color::Black) { set("colour", color_, color); }
        void setDashed(bool dashed = true) { set("dashed", dashed_, dashed); }
        bool getDashed() const { return dashed_; }
        void setThickness(float thickness) { set("thickness", thickness_, thickness); }
        float getThickness() const { return thickness_; }
        void setWeight(float weight) { has_weight_ = true, set("weight", weight_, weight); }
        const float *getWeight() const { return has_weight_ ? &weight_ : nullptr; }
        void setFlow(float flow) { has_flow_ = true, set("flow", flow_, flow); }
        const float *getFlow() const { return has_flow_ ? &flow_ : nullptr; }

    private:
        friend class GraphViewer;
        Edge(routescope::Window &window, id_t id, Node &from, Node &to, EdgeType type)
            : Item(window, "edge", id, Color::Black), from_(&from), to_(&to), directed_(type == DIRECTED) {}
        void attach(const char *key, Node *&end, Node &node) {
            Guard guard(window_->mutex);
            end->edges_.erase(end->edges_.find(id_));
            (end = &node)->edges_.insert(id_);
            window_->send(Line("edge", id_).whole(key, node.getId()));
        }
        Line line() const {
            Line line = described();
            line.whole("from", from_->getId()).whole("to", to_->getId()).number("thickness", thickness_);
            if (directed_) line.flag("directed", true);
            if (dashed_) line.flag("dashed", true);
            if (has_weight_) line.number("weight", weight_);
            return has_flow_ ? line.number("flow", flow_) : line;
        }

        Node *from_, *to_;
        bool directed_, dashed_ = false, has_weight_ = false, has_flow_ = false;
        float thickness_ = 5, weight_ = 0, flow_ = 0;
    };

    // The window.

    void createWindow(unsigned width = DEFAULT_WIDTH, unsigned height = DEFAULT_HEIGHT) {
        Guard guard(window_.mutex);
        if (window_.is_open()) throw std::runtime_error("GraphViewer: the window is already open");
        if (!window_.open(width_ = width, height_ = height)) return;
        window_.hold();
        window_.gather(true);
        Line view("view"), background("background");
        routescope::put(view, "", center_).number("scale", scale_).flag("vertices", shows_nodes_).flag("edges", shows_edges_);
        window_.send(view.flag("vertex_labels", shows_node_text_).flag("edge_labels", shows_edge_text_));
        window_.send(routescope::put(background, "colour", background_color_));
        window_.send(picture_);
        window_.send(Line("caption").text("text", caption_));
        for (const auto &each : nodes_) window_.send(each.second->line());
        for (const auto &each : edges_) window_.send(each.second->line());
        window_.gather(false);
        window_.show();
    }
    bool isWindowOpen() const { return window_.is_open(); }
    void closeWindow() { window_.close(); }
    void join() {
        if (routescope::Window::saves() && !isWindowOpen()) createWindow(width_, height_);
        window_.wait();
    }
    // The changes between these two are one frame.
    void lock() { turn_.lock(), window_.hold(); }
    void unlock() { window_.show(), turn_.unlock(); }

    void setCenter(const sf::Vector2f &center) { set("view", "", center_, center); }
    const sf::Vector2f &getCenter() const { return center_; }
    void setScale(double scale) { set("view", "scale", scale_, static_cast<float>(scale)); }
    float getScale() const { return scale_; }

    // The graph.

    Node &addNode(id_t id, const sf::Vector2f &position = sf::Vector2f()) {
        Guard guard(window_.mutex);
        refuse_repeat(nodes_, id, "node");
        Node &node = *(nodes_[id] = std::unique_ptr<Node>(new Node(window_, id, position)));
        if (window_.listens()) window_.send(node.line());
        return node;
    }
    Edge &addEdge(id_t id, Node &from, Node &to, Edge::EdgeType type = Edge::UNDIRECTED) {
        Guard guard(window_.mutex);
        refuse_repeat(edges_, id, "edge");
        Edge &edge = *(edges_[id] = std::unique_ptr<Edge>(new Edge(window_, id, from, to, type)));
        from.edges_.insert(id);
        to.edges_.insert(id);
        if (window_.listens()) window_.send(edge.line());
        return edge;
    }
    Node &getNode(id_t id) const { return find(nodes_, id, "node"); }
    Edge &getEdge(id_t id) const { return find(edges_, id, "edge"); }
    std::vector<Node *> getNodes() const { return all(nodes_); }
    std::vector<Edge *> getEdges() const { return all(edges_); }
    void removeNode(id_t id) {
        Guard guard(window_.mutex);
        const Node &node = getNode(id);
        while (!node.edges_.empty()) forget(getEdge(*node.edges_.begin()));
        nodes_.erase(id);
        window_.send(Line("remove_vertex", id));
    }
    void removeEdge(id_t id) {
        Guard guard(window_.mutex);
        forget(getEdge(id));
        window_.send(Line("remove_edge", id));
    }

    // The look.

    void setBackgroundColor(const Color &color = Color::White) { set("background", "colour", background_color_, color); }
    const Color &getBackgroundColor() const { return background_color_; }
    void setBackground(const std::string &path, const sf::Vector2f &position = sf::Vector2f(),
                       const sf::Vector2f &scale = sf::Vector2f(1, 1), double alpha = 1) {
        Guard guard(window_.mutex);
        picture_ = Line("background").text("image", path).number("scale_x", scale.x).number("scale_y", scale.y);
        window_.send(routescope::put(picture_, "", position).number("alpha", alpha));
    }
    void clearBackground() { setBackground(""); }
    void setEnabledNodes(bool enabled = true) { set("view", "vertices", shows_nodes_, enabled); }
    void setEnabledEdges(bool enabled = true) { set("view", "edges", shows_edges_, enabled); }
    void setEnabledNodesText(bool enabled = true) { set("view", "vertex_labels", shows_node_text_, enabled); }
    void setEnabledEdgesText(bool enabled = true) { set("view", "edge_labels", shows_edge_text_, enabled); }
    void setZipEdges(bool = false) {}  // a hint for speed, which Routescope does not need

    // What GraphViewer lacks.

    void setCaption(const std::string &text) { set("caption", "text", caption_, text); }
    // The node that the user clicks next, or null if the window is closed first.
    Node *waitForNode() {
        const std::string id = window_.next_reply("vertex");
        Guard guard(window_.mutex);
        const auto found = id.empty() ? nodes_.end() : nodes_.find(std::atoll(id.c_str()));
        return found == nodes_.end() ? nullptr : found->second.get();
    }
    // The key that the user presses next, such as "a" or "Return", or "" if the window is closed first.
    std::string waitForKey() { return window_.next_reply("key"); }

private:
    template <class T>
    using Table = std::map<id_t, std::unique_ptr<T>>;

    template <class T>
    void set(const char *op, const char *key, T &kept, const T &value) {
        routescope::change(window_, Line(op), key, kept, value);
    }
    template <class T>
    static void refuse_repeat(const Table<T> &table, id_t id, const std::string &kind) {
        if (table.count(id)) throw std::invalid_argument("GraphViewer: there is already a " + kind + " " + std::to_string(id));
    }
    template <class T>
    T &find(const Table<T> &table, id_t id, const char *kind) const {
        Guard guard(window_.mutex);
        const auto found = table.find(id);
        if (found == table.end()) throw std::out_of_range(std::string("GraphViewer: there is no ") + kind + " " + std::to_string(id));
        return *found->second;
    }
    template <class T>
    std::vector<T *> all(const Table<T> &table) const {
        Guard guard(window_.mutex);
        std::vector<T *> items;
        for (const auto &each : table) items.push_back(each.second.get());
        return items;
    }
    void forget(const Edge &edge) {
        const id_t id = edge.getId();
        edge.from_->edges_.erase(id);
        edge.to_->edges_.erase(id);
        edges_.erase(id);
    }

    mutable routescope::Window window_;
    std::recursive_mutex turn_;
    Table<Node> nodes_;
    Table<Edge> edges_;
    unsigned width_ = DEFAULT_WIDTH, height_ = DEFAULT_HEIGHT;
    sf::Vector2f center_;
    float scale_ = 1;
    Color background_color_ = Color(255, 255, 255);
    Line picture_ = Line("background");
    std::string caption_;
    bool shows_nodes_ = true, shows_edges_ = true, shows_node_text_ = true, shows_edge_text_ = true;
};

#endif
