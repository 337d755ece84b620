package ingest

import (
	"github.com/citewalk/citewalk/ingest/internal/draft/bbl"
	"github.com/citewalk/citewalk/ingest/internal/draft/list"
	"github.com/citewalk/citewalk/ingest/internal/format"
	"github.com/citewalk/citewalk/ingest/internal/source/aminer"
	"github.com/citewalk/citewalk/ingest/internal/source/arxiv"
	"github.com/citewalk/citewalk/ingest/internal/source/bibtex"
	"github.com/citewalk/citewalk/ingest/internal/source/citeseer"
	"github.com/citewalk/citewalk/ingest/internal/source/crossref"
	"github.com/citewalk/citewalk/ingest/internal/source/csl"
	"github.com/citewalk/citewalk/ingest/internal/source/dblp"
	"github.com/citewalk/citewalk/ingest/internal/source/endnote"
	"github.com/citewalk/citewalk/ingest/internal/source/hal"
	"github.com/citewalk/citewalk/ingest/internal/source/openalex"
	"github.com/citewalk/citewalk/ingest/internal/source/opencitations"
	"github.com/citewalk/citewalk/ingest/internal/source/plain"
	"github.com/citewalk/citewalk/ingest/internal/source/pubmed"
	"github.com/citewalk/citewalk/ingest/internal/source/ris"
	"github.com/citewalk/citewalk/ingest/internal/source/s2"
	"github.com/citewalk/citewalk/ingest/internal/source/yamlbib"
	"github.com/citewalk/citewalk/ingest/internal/source/zotero"
	"github.com/citewalk/citewalk/ingest/internal/syntax/oai"
)

// formats is in the order of detection: the first to recognise a file reads it, so
// each format stands above the more general ones that would take its files too.
var formats = []format.Format{
	dblp.XML,
	arxiv.OAI,
	arxiv.Atom,
	hal.TEI,
	hal.OAI,
	citeseer.Classic,
	citeseer.OAI,
	citeseer.Document,
	oai.Reply,
	endnote.XML,
	pubmed.XML,
	aminer.Text,
	arxiv.Kaggle,
	hal.Solr,
	openalex.Works,
	crossref.Works,
	s2.Dataset,
	zotero.JSON,
	aminer.JSON,
	csl.JSON,
	plain.JSON,
	yamlbib.CSL,
	yamlbib.Hayagriva,
	bbl.Format,
	bibtex.Format,
	ris.Format,
	ris.MEDLINE,
	ris.WebOfScience,
	ris.EndNote,
	ris.RefWorks,
	openalex.Removals,
	opencitations.Meta,
	opencitations.Index,
	plain.CSV,
	list.Format,
}
