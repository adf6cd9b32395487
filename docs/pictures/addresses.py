def make(studio):
    user = studio.user()
    orders = user.switch_to("delivery").orders
    orders.import_file(studio.examples / "customers.csv")
    user.settle()
    user.click_row(orders.dialog.matches.table, 1)
    studio.save("addresses", orders.dialog)
    orders.dialog.reject()
