<?xml version='1.0' encoding='UTF-8'?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <responseDate>2026-08-01T10:00:00Z</responseDate>
  <request verb="ListRecords" metadataPrefix="arXiv">http://oaipmh.arxiv.org/oai</request>
  <ListRecords>
    <record>
      <header>
        <identifier>oai:arXiv.org:math/0611999</identifier>
        <datestamp>2026-07-30</datestamp>
        <setSpec>math:math:CA</setSpec>
      </header>
      <metadata>
        <arXiv xmlns="http://arxiv.org/OAI/arXiv/">
          <id>math/0611999</id><created>2026-07-28</created><updated>2026-07-30</updated>
          <authors><author>
              <keyname>M&#252;ller</keyname>
              <forenames>Jan</forenames>
              <suffix></suffix>
          </author></authors>
          <title>Walks on Erd\H{o}s&#39; graphs with $p&lt;1$</title>
          <categories>math.CA</categories><doi>10.1000/walk 10.1000/erratum</doi>
          <abstract>Text.</abstract>
        </arXiv>
      </metadata>
    </record>
    <record><header><identifier>oai:arXiv.org:2607.01234</identifier><datestamp>2026-07-30</datestamp></header>
      <metadata><oai_dc:dc xmlns:oai_dc="x" xmlns:dc="y"><dc:title>Runs</dc:title><dc:creator>Lee, Bo</dc:creator>
        <dc:description>Text.</dc:description><dc:description>This paper has been withdrawn by the author</dc:description>
        <dc:identifier>https://arxiv.org/abs/2607.01234</dc:identifier><dc:identifier>http://arxiv.org/abs/2607.01234</dc:identifier>
        <dc:identifier>J. Runs 7 (2026) 1</dc:identifier><dc:identifier>doi:10.1000/runs</dc:identifier></oai_dc:dc></metadata></record>
    <resumptionToken expirationDate='2026-08-02T00:00:00Z'>verb%3DListRecords%26metadataPrefix%3DarXiv%26skip%3D2</resumptionToken>
  </ListRecords>
</OAI-PMH>
