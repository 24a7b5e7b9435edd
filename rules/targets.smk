# One target per stage, and the two rules that serve DVC.
for stage in pipeline.stages:

    rule:
        name:
            stage
        input:
            pipeline.results(stage),


rule sources:
    localrule: True
    run:
        from eurofund.workflow.dvc_stages import write_sources

        write_sources(pipeline.recipes)


rule dvc_yaml:
    localrule: True
    run:
        from eurofund.workflow.dvc_stages import dvc_yaml

        Path("dvc.yaml").write_text(dvc_yaml(pipeline.recipes))
