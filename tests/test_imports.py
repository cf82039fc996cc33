import graphlib

import grimp


def test_no_module_imports_itself_through_others():
    """Imports inside functions, and those only for types, count too. The layers are checked by lint-imports."""
    graph = grimp.build_graph("dp", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) - {module} for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(graph.modules)
