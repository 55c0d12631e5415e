VERSION 6
BEGIN SCHEMATIC
    BEGIN NETLIST
        PORT Input a
        PORT Output y
        BEGIN BLOCK XLXI_1 constant
            BEGIN ATTR CValue "2"
                VALUETYPE BitVector 32 Hexadecimal
            END ATTR
            PIN O k(1:0)
        END BLOCK
        BEGIN BLOCK XLXI_2 and3b1
            PIN I0 k(0)
            PIN I1 a
            PIN I2
            PIN O y
        END BLOCK
    END NETLIST
END SCHEMATIC
