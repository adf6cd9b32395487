// A course's map, coloured by strong component, with an icon on each of the five largest.
// components NODES EDGES ICON
#include "graph.h"
#include "graphviewer.h"

int main(int count, char **arguments) {
    if (count != 4) return std::cerr << "Give the nodes' file, the edges' file and an icon.\n", 2;
    const Graph graph = read_map(arguments[1], arguments[2]);
    const auto found = components(graph);
    const sf::Color colors[] = {GraphViewer::BLUE, GraphViewer::ORANGE, GraphViewer::GREEN, GraphViewer::CYAN, GraphViewer::RED};

    GraphViewer gv;
    gv.setCenter(sf::Vector2f(400, 300));
    for (std::size_t rank = 0; rank < found.size(); ++rank) {
        for (const int v : found[rank]) {
            GraphViewer::Node &node = gv.addNode(v, sf::Vector2f(graph.vertices[v].x, graph.vertices[v].y));
            node.setColor(rank < 5 ? colors[rank] : GraphViewer::LIGHT_GRAY);
            node.setSize(0.8f);
            node.setOutlineThickness(0);
        }
        if (rank >= 5) continue;
        gv.getNode(found[rank][0]).setIcon(arguments[3]);
        gv.getNode(found[rank][0]).setSize(24);
    }
    for (int e = 0; e < graph.edge_count(); ++e) {
        GraphViewer::Node &from = gv.getNode(graph.edges[e].from), &to = gv.getNode(graph.edges[e].to);
        GraphViewer::Edge &edge = gv.addEdge(e, from, to, GraphViewer::Edge::DIRECTED);
        edge.setColor(from.getColor() == to.getColor() ? from.getColor() : GraphViewer::LIGHT_GRAY);
        edge.setThickness(0.4f);
    }
    gv.createWindow();
    std::cout << found.size() << " components, the largest of " << found.at(0).size() << " nodes\n";
    gv.join();
}
