"""How GEXF is written, in version 1.2, which both Gephi and NetworkX read."""

from .xml import Dialect

GEXF = Dialect(
    head="""<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
<meta><creator>{mark}</creator><description>{manifest}</description></meta>
<graph mode="static" defaultedgetype="{direction}">
<attributes class="node">
{keys}</attributes>
<attributes class="edge"><attribute id="layer" title="layer" type="string"/></attributes>
<nodes>
""",
    key='<attribute id="v{}" title="{}" type="{}"/>\n',
    node='<node id="n{id}" label="{label}"><attvalues>{values}</attvalues></node>\n',
    value='<attvalue for="v{}" value="{}"/>',
    middle="</nodes>\n<edges>\n",
    source='<edge source="n{0}" id="n{0}-',  # an edge needs an id, and its two ends give it one
    target='n{0}" target="n{0}" weight="',
    layer='"><attvalues><attvalue for="layer" value="{}"/></attvalues></edge>\n',
    no_layer='"/>\n',
    foot="</edges>\n</graph>\n</gexf>\n",
)
