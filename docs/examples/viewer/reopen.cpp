// A program with a menu closes its window, changes the graph, and opens the window again.
#include "graphviewer.h"

int main() {
    GraphViewer gv;
    GraphViewer::Node::setDefaultSize(60);
    GraphViewer::Node &kept = gv.addNode(1, sf::Vector2f(-100, 0));
    gv.addEdge(1, kept, gv.addNode(2, sf::Vector2f(100, 0)));
    gv.createWindow(400, 300);
    gv.closeWindow();

    gv.removeNode(2);
    kept.setColor(GraphViewer::CYAN);
    gv.createWindow(500, 300);
    gv.addNode(3, sf::Vector2f(0, 80)).setColor(GraphViewer::ORANGE);
    gv.join();
}
