// A course's map through the older interface, coloured by strong component, with icons.
// components NODES EDGES ICON
#include "../graph.h"
#include "graphviewer.h"

int main(int count, char **arguments) {
    if (count != 4) return cerr << "Give the nodes' file, the edges' file and an icon.\n", 2;
    const Graph graph = read_map(arguments[1], arguments[2]);
    const auto found = components(graph);
    const vector<string> colors = {BLUE, ORANGE, GREEN, CYAN, RED};

    GraphViewer gv(800, 600, false);
    gv.defineVertexSize(0);
    gv.defineEdgeCurved(false);
    gv.defineEdgeColor(LIGHT_GRAY);
    for (int v = 0; v < graph.size(); ++v) gv.addNode(v, graph.vertices[v].x, graph.vertices[v].y);
    vector<size_t> rank_of(graph.vertices.size(), colors.size());
    for (size_t rank = 0; rank < min(colors.size(), found.size()); ++rank) {
        for (const int v : found[rank]) rank_of[v] = rank;
        gv.setVertexIcon(found[rank][0], arguments[3]);
        gv.setVertexSize(found[rank][0], 24);
    }
    for (int e = 0; e < graph.edge_count(); ++e) {
        const Graph::Edge &edge = graph.edges[e];
        gv.addEdge(e, edge.from, edge.to, EdgeType::DIRECTED);
        if (rank_of[edge.from] == rank_of[edge.to] && rank_of[edge.to] < colors.size())
            gv.setEdgeColor(e, colors[rank_of[edge.to]]);
    }
    gv.createWindow(800, 600);
    gv.rearrange();
    cout << found.size() << " components, the largest of " << found.at(0).size() << " nodes\n";
}
