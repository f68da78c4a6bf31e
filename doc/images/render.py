"""Render a solution with ParaView: temperature, with lines of heat flow.

Usage: xvfb-run pvpython render.py SOLUTION.vtu PICTURE.png
"""

import sys

from paraview import simple


def render(vtu: str, picture: str) -> None:
    reader = simple.XMLUnstructuredGridReader(FileName=[vtu])
    reader.UpdatePipeline()
    _, length, _, width, _, _ = reader.GetDataInformation().GetBounds()
    # ParaView's tolerances suit a model of size 1.
    scaled = simple.Transform(Input=reader)
    scaled.Transform.Scale = [1 / length] * 3
    scaled.TransformAllInputVectors = 0
    height = width / length

    view = simple.CreateRenderView(
        ViewSize=[900, 700], OrientationAxesVisibility=0, CameraParallelProjection=1,
        UseColorPaletteForBackground=0, Background=[1, 1, 1])
    surface = simple.Show(scaled, view, NonlinearSubdivisionLevel=3, Ambient=1, Diffuse=0)
    simple.ColorBy(surface, ("POINTS", "temperature"))
    bar = simple.GetScalarBar(simple.GetColorTransferFunction("temperature"), view)
    bar.Title, bar.ComponentTitle = "temperature (K)", ""
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.TitleFontSize = bar.LabelFontSize = 20
    bar.RangeLabelFormat, bar.ScalarBarLength = "%.2f", 0.6
    bar.WindowLocation, bar.Position = "Any Location", [0.83, 0.2]
    surface.SetScalarBarVisibility(view, True)

    lines = simple.StreamTracer(
        Input=scaled, SeedType="Line", Vectors=["POINTS", "heat_flux"],
        MaximumStreamlineLength=3, MaximumStepLength=0.1)
    lines.SeedType.Point1 = [0.02, 0.02 * height, 0]
    lines.SeedType.Point2 = [0.02, 0.98 * height, 0]
    lines.SeedType.Resolution = 21
    shown = simple.Show(lines, view, Position=[0, 0, 0.01], Ambient=1, Diffuse=0)
    shown.ColorArrayName = ["POINTS", ""]
    shown.AmbientColor = [0.15, 0.15, 0.15]

    simple.Render(view)
    view.CameraFocalPoint = [0.63, height / 2, 0]
    view.CameraPosition = [0.63, height / 2, 3]
    view.CameraParallelScale = 0.53 * height
    simple.SaveScreenshot(picture, view)


render(sys.argv[1], sys.argv[2])
