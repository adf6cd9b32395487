// What a course project has of its own: a graph, its map reader and its algorithms. It knows no viewer.
#ifndef GRAPH_H
#define GRAPH_H

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <map>
#include <queue>
#include <string>
#include <vector>

struct Graph {
    struct Vertex { double x, y; };
    struct Edge { int from, to; double weight; };
    std::vector<Vertex> vertices;
    std::vector<Edge> edges;

    int size() const { return static_cast<int>(vertices.size()); }
    int edge_count() const { return static_cast<int>(edges.size()); }
    // For each vertex, the numbers of the edges that leave it, or that enter it.
    std::vector<std::vector<int>> edges_at(bool leaving = true) const {
        std::vector<std::vector<int>> at(vertices.size());
        for (int e = 0; e < edge_count(); ++e) at[leaving ? edges[e].from : edges[e].to].push_back(e);
        return at;
    }
};

// In pixels of a window of 800 by 600. From 0 to 5 costs 11, by 2, 1 and 3. Nothing leads to 6.
inline Graph small_graph() {
    return {{{100, 300}, {300, 150}, {300, 450}, {520, 150}, {520, 450}, {700, 300}, {100, 520}},
            {{0, 1, 7}, {0, 2, 2}, {2, 1, 3}, {1, 3, 2}, {2, 4, 8}, {3, 4, 1}, {3, 5, 4}, {4, 5, 6}, {6, 2, 1}}};
}

// Tells of each shorter way and each settled vertex. Returns the last edge of the way to each vertex, or -1.
inline std::vector<int> dijkstra(const Graph &graph, int start, const std::function<void(int, double)> &improved,
                                 const std::function<void(int)> &settled) {
    const auto leaving = graph.edges_at();
    std::vector<double> distance(graph.vertices.size(), INFINITY);
    std::vector<int> last_edge(graph.vertices.size(), -1);
    std::priority_queue<std::pair<double, int>> queue;
    queue.push({-(distance[start] = 0), start});
    improved(start, 0);
    while (!queue.empty()) {
        const auto top = queue.top();
        queue.pop();
        if (-top.first > distance[top.second]) continue;
        settled(top.second);
        for (const int e : leaving[top.second]) {
            const Graph::Edge &edge = graph.edges[e];
            if (distance[edge.from] + edge.weight >= distance[edge.to]) continue;
            last_edge[edge.to] = e;
            queue.push({-(distance[edge.to] = distance[edge.from] + edge.weight), edge.to});
            improved(edge.to, distance[edge.to]);
        }
    }
    return last_edge;
}

// A course's map: rows of (id, longitude, latitude) and of (from, to). It is scaled to fit 800 by 600.
inline Graph read_map(const std::string &nodes_file, const std::string &edges_file) {
    Graph graph;
    std::map<long long, int> number;
    std::ifstream nodes(nodes_file), edges(edges_file);
    double west = 180, east = -180, south = 90, north = -90, x, y;
    long long id, other;
    for (std::string line; std::getline(nodes, line);) {
        if (std::sscanf(line.c_str(), "(%lld ,%lf ,%lf", &id, &x, &y) != 3) continue;
        number[id] = graph.size();
        graph.vertices.push_back({x, y});
        west = std::min(west, x), east = std::max(east, x), south = std::min(south, y), north = std::max(north, y);
    }
    for (std::string line; std::getline(edges, line);)
        if (std::sscanf(line.c_str(), "(%lld ,%lld", &id, &other) == 2)
            graph.edges.push_back({number.at(id), number.at(other), 1});
    const double squeeze = std::cos(north * 3.14159265 / 180);
    const double scale = std::min(760 / ((east - west) * squeeze), 560 / (north - south));
    for (Graph::Vertex &each : graph.vertices)
        each = {400 + (each.x - (west + east) / 2) * squeeze * scale, 300 - (each.y - (south + north) / 2) * scale};
    return graph;
}

// The strong components, by Kosaraju's algorithm, the largest first.
inline std::vector<std::vector<int>> components(const Graph &graph) {
    std::vector<bool> seen(graph.vertices.size());
    // Appends what a depth-first search finishes, in that order.
    const auto search = [&](int root, bool forward, std::vector<std::vector<int>> &untried, std::vector<int> &finished) {
        std::vector<int> path(1, root);
        for (seen[root] = forward; !path.empty();) {
            std::vector<int> &edges = untried[path.back()];
            if (edges.empty()) {
                finished.push_back(path.back());
                path.pop_back();
                continue;
            }
            const int next = forward ? graph.edges[edges.back()].to : graph.edges[edges.back()].from;
            edges.pop_back();
            if (seen[next] != forward) seen[next] = forward, path.push_back(next);
        }
    };
    auto leaving = graph.edges_at(), entering = graph.edges_at(false);
    std::vector<int> order;
    for (int v = 0; v < graph.size(); ++v)
        if (!seen[v]) search(v, true, leaving, order);
    std::vector<std::vector<int>> found;
    for (auto v = order.rbegin(); v != order.rend(); ++v)
        if (seen[*v]) found.emplace_back(), search(*v, false, entering, found.back());
    std::stable_sort(found.begin(), found.end(),
                     [](const std::vector<int> &a, const std::vector<int> &b) { return a.size() > b.size(); });
    return found;
}

#endif
