\ A creamery's plan for one week. Amounts are in tonnes and money is in euros. The figures are invented.
\ Raw milk is used whole, or separated into cream and skim milk. Cheddar leaves whey, and butter leaves
\ buttermilk, which is dried along with the skim milk.

Maximize
 margin: 560 bottle_whole_milk + 470 bottle_skim_milk + 1150 make_yogurt + 4100 make_cheddar
       + 5200 make_butter + 2250 make_skim_powder + 620 make_whey_powder + 2050 sell_bulk_cream
       - 410 buy_contract_milk - 465 buy_spot_milk - 6 separate_milk - 9 dispose_of_whey
       - 48 overtime_hours

Subject To
 raw_milk: buy_contract_milk + buy_spot_milk
       - separate_milk - 1.01 bottle_whole_milk - 0.7 make_yogurt - 9.4 make_cheddar = 0
 cream: 0.1 separate_milk - 2.05 make_butter - sell_bulk_cream = 0
 skim_milk: 0.9 separate_milk + 1.03 make_butter
       - 1.01 bottle_skim_milk - 0.45 make_yogurt - 10.8 make_skim_powder = 0
 whey: 8.3 make_cheddar - 15.5 make_whey_powder - dispose_of_whey = 0

 separator_hours: 0.08 separate_milk <= 140
 filling_line_hours: 0.125 bottle_whole_milk + 0.125 bottle_skim_milk + 0.4 make_yogurt <= 144
 cheese_vat_hours: 1.25 make_cheddar <= 150
 churn_hours: 1.6 make_butter <= 80
 dryer_hours: 1.1 make_skim_powder + 1.5 make_whey_powder <= 156
 staff_hours: 0.9 bottle_whole_milk + 0.9 bottle_skim_milk + 3.2 make_yogurt + 7.5 make_cheddar
       + 4 make_butter + 2.5 make_skim_powder + 2.5 make_whey_powder - overtime_hours <= 2300
 cold_store_pallets: 0.5 bottle_whole_milk + 0.5 bottle_skim_milk + 1.1 make_yogurt + 1.2 make_cheddar
       + make_butter <= 800
 supermarket_order: bottle_whole_milk + bottle_skim_milk >= 600

Bounds
 buy_contract_milk = 2400
 buy_spot_milk <= 1200
 bottle_whole_milk <= 520
 bottle_skim_milk <= 260
 make_yogurt <= 190
 sell_bulk_cream <= 40
 dispose_of_whey <= 400
 overtime_hours <= 240
End
