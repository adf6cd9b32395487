// Dijkstra's algorithm through the older interface, a frame for each step.
#include "../graph.h"
#include "graphviewer.h"

int main() {
    const Graph graph = small_graph();
    GraphViewer *gv = new GraphViewer(800, 600, false);
    gv->createWindow(800, 600);
    gv->defineVertexColor(LIGHT_GRAY);
    gv->defineVertexSize(44);
    gv->defineEdgeCurved(false);
    for (int v = 0; v < graph.size(); ++v) gv->addNode(v, graph.vertices[v].x, graph.vertices[v].y);
    for (int e = 0; e < graph.edge_count(); ++e) {
        gv->addEdge(e, graph.edges[e].from, graph.edges[e].to, EdgeType::DIRECTED);
        gv->setEdgeWeight(e, graph.edges[e].weight);
    }
    gv->rearrange();

    const auto improved = [&](int v, double distance) {
        gv->setVertexColor(v, "yellow");
        gv->setVertexLabel(v, to_string(static_cast<int>(distance)));
        gv->rearrange();
        this_thread::sleep_for(chrono::milliseconds(150));
    };
    const auto last_edge = dijkstra(graph, 0, improved, [&](int v) { gv->setVertexColor(v, GREEN), gv->rearrange(); });

    for (int e = last_edge[5]; e >= 0; e = last_edge[graph.edges[e].from]) {
        gv->setEdgeColor(e, BLUE);
        gv->setEdgeThickness(e, 6);
    }
    gv->rearrange();
}
