// Draws a course's map, and then changes the colours of its nodes: recolour NODES EDGES CHANGES A_SECOND
#include "../docs/examples/viewer/graph.h"
#include "graphviewer.h"

int main(int, char **arguments) {
    const Graph graph = read_map(arguments[1], arguments[2]);
    const long changes = std::atol(arguments[3]), a_second = std::atol(arguments[4]);
    GraphViewer gv;
    gv.setCenter(sf::Vector2f(400, 300));
    for (int v = 0; v < graph.size(); ++v) gv.addNode(v, sf::Vector2f(graph.vertices[v].x, graph.vertices[v].y)).setSize(1);
    for (int e = 0; e < graph.edge_count(); ++e)
        gv.addEdge(e, gv.getNode(graph.edges[e].from), gv.getNode(graph.edges[e].to)).setThickness(1);
    gv.createWindow();
    if (a_second) gv.waitForKey();
    const auto began = std::chrono::steady_clock::now();
    for (long change = 0; change < changes; ++change) {
        if (a_second && change % 100 == 0) std::this_thread::sleep_until(began + std::chrono::microseconds(change * 1000000 / a_second));
        gv.getNode(change % graph.size()).setColor(change / graph.size() % 2 ? GraphViewer::GREEN : GraphViewer::BLUE);
    }
    gv.join();
}
