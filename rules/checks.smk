rule verdicts:
    """Judge every claim and write the report. This succeeds whatever the verdicts, so the report is kept."""
    input:
        code=sources("workflow.judge"),
        templates=TEMPLATES,
        claims=[result.claims for result in RESULTS.values()],
        tables=[result.tables for result in RESULTS.values()],
        manifests=[files.manifest_file(name) for name in RESULTS],
        timings=[files.timings_file(name) for name in RESULTS],
        figures=[files.figure_file(name) for name in RESULTS],
    output:
        report(files.VERDICTS, caption="captions/verdicts.rst", category="Verdicts"),
        "paper_checks/report.md",
        "paper_checks/report.html",
    log:
        "logs/verdicts.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=sys.executable,
    message:
        "Judging every claim"
    shell:
        "{params.python:q} -m zerovar.workflow.job judge {input.claims:q} 2> {log:q}"


rule gate:
    """Fail if any verdict is FAILED."""
    input:
        files.VERDICTS,
        "paper_checks/report.md",
        "paper_checks/report.html",
    output:
        "build/passed",
    log:
        "logs/gate.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        python=sys.executable,
    shell:
        "{params.python:q} -m zerovar.workflow.job gate {output:q} 2> {log:q}"


onsuccess:
    gate.announce(since=STARTED)


onerror:
    gate.announce(since=STARTED)
