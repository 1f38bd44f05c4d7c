"""What a visitor does, and ways to wait: one answer of the server arrives as many messages."""

import time

from playwright.sync_api import Error

PATIENCE_SECONDS = 60
MODEL = "Bokeh.documents[0].get_model_by_name"
_PLACE = f"""([plot, source, row]) => {{
  const view = Bokeh.index.query_one(({{model}}) => model.name === plot)
  const {{x, y}} = {MODEL}(source).data, {{x_scale, y_scale}} = view.frame
  const box = view.canvas_view.el.getBoundingClientRect()
  return [box.x + x_scale.compute(x[row]), box.y + y_scale.compute(y[row])]
}}"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, control, option):
    page.get_by_role("combobox", name=control).click()
    page.locator("li:visible", has_text=option).click()


def type_into(page, label, text):
    field = page.get_by_role("textbox", name=label)
    field.fill(text)
    field.press("Enter")


def upload(page, name, data):
    file = {"name": name, "mimeType": "text/csv", "buffer": data}
    page.locator("input[type=file]").first.set_input_files(file)


def saved(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value


def saved_plot(page, kind, place=0):
    # By keyboard: on a busy machine Bokeh takes a slow click for a long press.
    page.get_by_title("Save", exact=True).nth(place).press("Enter")
    with page.expect_download() as download:
        page.get_by_role("menuitem", name=kind).click()
    return download.value


def settled(page, read, is_right):
    """Give what `read` returns once `is_right` holds for it, and fail if it never does."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            found = read()
            assert is_right(found), f"the page stayed at {found!r}"
            return found
        except (AssertionError, Error):  # a script fails while its model has not come
            if time.monotonic() > deadline:
                raise
        page.wait_for_timeout(200)


def place_of(page, row, plot="step picture", source="step nodes"):
    """Where a plot draws a point, once its layout and ranges have stopped moving."""

    def read_thrice():
        places = []
        for _ in range(3):
            page.wait_for_timeout(150)
            page.evaluate("new Promise(requestAnimationFrame)")
            places.append(page.evaluate(_PLACE, [plot, source, row]))
        return places

    def is_still(places):
        return all(x > 0 for x in places[0]) and places[0] == places[1] == places[2]

    return settled(page, read_thrice, is_still)[0]
