// Projects made for GraphViewer look for the header in this folder.
#include "../graphviewer.h"
