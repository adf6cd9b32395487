// Dijkstra's algorithm, a frame for each step.
#include "graph.h"
#include "graphviewer.h"

int main() {
    const Graph graph = small_graph();
    GraphViewer gv;
    gv.setCenter(sf::Vector2f(400, 300));
    for (int v = 0; v < graph.size(); ++v) {
        GraphViewer::Node &node = gv.addNode(v, sf::Vector2f(graph.vertices[v].x, graph.vertices[v].y));
        node.setSize(44);
        node.setColor(GraphViewer::LIGHT_GRAY);
    }
    for (int e = 0; e < graph.edge_count(); ++e) {
        const Graph::Edge &own = graph.edges[e];
        GraphViewer::Edge &edge = gv.addEdge(e, gv.getNode(own.from), gv.getNode(own.to), GraphViewer::Edge::DIRECTED);
        edge.setThickness(2);
        edge.setWeight(static_cast<float>(own.weight));
    }
    gv.createWindow();

    const auto improved = [&](int v, double distance) {
        gv.lock();
        gv.getNode(v).setColor(GraphViewer::YELLOW);
        gv.getNode(v).setLabel(std::to_string(static_cast<int>(distance)));
        gv.unlock();
        std::this_thread::sleep_for(std::chrono::milliseconds(150));
    };
    const auto last_edge = dijkstra(graph, 0, improved, [&](int v) { gv.getNode(v).setColor(GraphViewer::GREEN); });

    gv.lock();
    for (int e = last_edge[5]; e >= 0; e = last_edge[graph.edges[e].from]) {
        gv.getEdge(e).setColor(GraphViewer::BLUE);
        gv.getEdge(e).setThickness(6);
    }
    gv.unlock();
    gv.join();
}
